import { identifier, uniqueNames } from "../../layout/names";

/** The keywords of C and C++, and the macros that compilers and the included headers define. */
const RESERVED = (
  "alignas alignof and and_eq asm assert auto bitand bitor bool break case catch char class compl concept const " +
  "const_cast consteval constexpr constinit continue co_await co_return co_yield decltype default delete do double " +
  "dynamic_cast else enum explicit export extern false float for friend goto i386 if inline int linux long mutable " +
  "namespace new noexcept not not_eq NULL nullptr offsetof operator or or_eq private protected public register " +
  "reinterpret_cast requires restrict return short signed sizeof static static_assert static_cast struct switch " +
  "template this thread_local throw true try typedef typeid typename typeof typeof_unqual union unix unsigned using " +
  "virtual void volatile while xor xor_eq"
).split(" ");

/** Names that belong to the compiler or to `<stdint.h>`. */
const TAKEN =
  /^(_[A-Z_]|(u?int|char)\w*_t$|(size|wchar|ptrdiff|max_align)_t$|(U?INT|SIZE|PTRDIFF|WCHAR|WINT|SIG_ATOMIC)\w*_(MAX|MIN|C|WIDTH)$)/;

/** Gives a function that makes names unique within one C scope. */
export function cNames(others: Iterable<string> = []): (wanted: string) => string {
  const unique = uniqueNames([...RESERVED, ...others]);
  return (wanted) => {
    const name = identifier(wanted);
    return unique(TAKEN.test(name) ? `x${name}` : RESERVED.includes(name) ? `${name}_` : name);
  };
}
