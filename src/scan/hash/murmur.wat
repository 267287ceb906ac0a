;; MurmurHash3, by Austin Appleby: the x86 32-bit and the x64 128-bit variants. The data lies at the start of memory.
;; Each `blocks` takes whole 16-byte blocks. Each `finish` takes the rest, padded with zeros, and leaves the digest.
(module
  (memory (export "memory") 1)
  (global $h (mut i32) (i32.const 0))
  (global $h1 (mut i64) (i64.const 0))
  (global $h2 (mut i64) (i64.const 0))

  (func (export "start") (param $seed i32)
    (global.set $h (local.get $seed))
    (global.set $h1 (i64.extend_i32_u (local.get $seed)))
    (global.set $h2 (global.get $h1)))

  (func $absorb (param $at i32) (result i32)
    (i32.xor (global.get $h)
      (i32.mul (i32.const 0x1b873593)
        (i32.rotl (i32.mul (i32.load (local.get $at)) (i32.const 0xcc9e2d51)) (i32.const 15)))))

  (func $blocks32 (export "blocks32") (param $length i32) (local $at i32)
    (loop $words
      (if (i32.ge_u (local.get $at) (local.get $length)) (then (return)))
      (global.set $h
        (i32.add (i32.const 0xe6546b64)
          (i32.mul (i32.const 5) (i32.rotl (call $absorb (local.get $at)) (i32.const 13)))))
      (local.set $at (i32.add (local.get $at) (i32.const 4)))
      (br $words)))

  (func $fold32 (param $x i32) (param $shift i32) (result i32)
    (i32.xor (local.get $x) (i32.shr_u (local.get $x) (local.get $shift))))

  (func (export "finish32") (param $rest i32) (param $total i64) (local $x i32)
    (local.set $rest (i32.and (local.get $rest) (i32.const -4)))
    (call $blocks32 (local.get $rest))
    (local.set $x (i32.xor (call $absorb (local.get $rest)) (i32.wrap_i64 (local.get $total))))
    (local.set $x (i32.mul (call $fold32 (local.get $x) (i32.const 16)) (i32.const 0x85ebca6b)))
    (local.set $x (i32.mul (call $fold32 (local.get $x) (i32.const 13)) (i32.const 0xc2b2ae35)))
    (i32.store (i32.const 0) (call $fold32 (local.get $x) (i32.const 16))))

  (func $absorb1 (param $at i32) (result i64)
    (i64.xor (global.get $h1)
      (i64.mul (i64.const 0x4cf5ad432745937f)
        (i64.rotl (i64.mul (i64.load (local.get $at)) (i64.const 0x87c37b91114253d5)) (i64.const 31)))))

  (func $absorb2 (param $at i32) (result i64)
    (i64.xor (global.get $h2)
      (i64.mul (i64.const 0x87c37b91114253d5)
        (i64.rotl (i64.mul (i64.load offset=8 (local.get $at)) (i64.const 0x4cf5ad432745937f)) (i64.const 33)))))

  (func (export "blocks128") (param $length i32) (local $at i32)
    (loop $blocks
      (if (i32.ge_u (local.get $at) (local.get $length)) (then (return)))
      (global.set $h1
        (i64.add (i64.const 0x52dce729)
          (i64.mul (i64.const 5) (i64.add (global.get $h2) (i64.rotl (call $absorb1 (local.get $at)) (i64.const 27))))))
      (global.set $h2
        (i64.add (i64.const 0x38495ab5)
          (i64.mul (i64.const 5) (i64.add (global.get $h1) (i64.rotl (call $absorb2 (local.get $at)) (i64.const 31))))))
      (local.set $at (i32.add (local.get $at) (i32.const 16)))
      (br $blocks)))

  (func $fold64 (param $x i64) (result i64)
    (i64.xor (local.get $x) (i64.shr_u (local.get $x) (i64.const 33))))

  (func $avalanche (param $x i64) (result i64)
    (local.set $x (i64.mul (call $fold64 (local.get $x)) (i64.const 0xff51afd7ed558ccd)))
    (local.set $x (i64.mul (call $fold64 (local.get $x)) (i64.const 0xc4ceb9fe1a85ec53)))
    (call $fold64 (local.get $x)))

  (func $cross
    (global.set $h1 (i64.add (global.get $h1) (global.get $h2)))
    (global.set $h2 (i64.add (global.get $h2) (global.get $h1))))

  (func (export "finish128") (param $rest i32) (param $total i64)
    (global.set $h1 (i64.xor (call $absorb1 (i32.const 0)) (local.get $total)))
    (global.set $h2 (i64.xor (call $absorb2 (i32.const 0)) (local.get $total)))
    (call $cross)
    (global.set $h1 (call $avalanche (global.get $h1)))
    (global.set $h2 (call $avalanche (global.get $h2)))
    (call $cross)
    (i64.store (i32.const 0) (global.get $h1))
    (i64.store (i32.const 8) (global.get $h2))))
