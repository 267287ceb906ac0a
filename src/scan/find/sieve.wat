;; Finds the next place where two bytes, a fixed distance apart, both have given values under given masks.
(module
  (import "host" "memory" (memory 1))

  ;; The least i in [$at, $to) with (memory[i + $a] & $maskA) == $valueA and the same for b; $to or more if none.
  ;; Reads up to 31 bytes past the last place tried.
  (func (export "next")
    (param $at i32) (param $to i32)
    (param $a i32) (param $valueA i32) (param $maskA i32)
    (param $b i32) (param $valueB i32) (param $maskB i32)
    (result i32)
    (local $valuesA v128) (local $masksA v128) (local $valuesB v128) (local $masksB v128)
    (local $low v128) (local $high v128) (local $atA i32) (local $atB i32)

    (local.set $valuesA (i8x16.splat (local.get $valueA)))
    (local.set $masksA (i8x16.splat (local.get $maskA)))
    (local.set $valuesB (i8x16.splat (local.get $valueB)))
    (local.set $masksB (i8x16.splat (local.get $maskB)))

    (loop $blocks
      (if (i32.ge_u (local.get $at) (local.get $to)) (then (return (local.get $to))))
      (local.set $atA (i32.add (local.get $at) (local.get $a)))
      (local.set $atB (i32.add (local.get $at) (local.get $b)))
      (local.set $low
        (v128.and
          (i8x16.eq (v128.and (v128.load (local.get $atA)) (local.get $masksA)) (local.get $valuesA))
          (i8x16.eq (v128.and (v128.load (local.get $atB)) (local.get $masksB)) (local.get $valuesB))))
      (local.set $high
        (v128.and
          (i8x16.eq (v128.and (v128.load offset=16 (local.get $atA)) (local.get $masksA)) (local.get $valuesA))
          (i8x16.eq (v128.and (v128.load offset=16 (local.get $atB)) (local.get $masksB)) (local.get $valuesB))))
      (if (i32.eqz (v128.any_true (v128.or (local.get $low) (local.get $high))))
        (then
          (local.set $at (i32.add (local.get $at) (i32.const 32)))
          (br $blocks))))

    (i32.add
      (local.get $at)
      (i32.ctz
        (i32.or
          (i8x16.bitmask (local.get $low))
          (i32.shl (i8x16.bitmask (local.get $high)) (i32.const 16)))))))
