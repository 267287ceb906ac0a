import { expect, test } from "vitest";
import { compileHeader } from "../testing";

const BODY = "{ uint8_t a; uint32_t b; }";

test.each([
  ["arm", `#include "cmsis_compiler.h"\ntypedef __PACKED_STRUCT ${BODY} R;`, 5],
  ["arm", `typedef struct __PACKED ${BODY} R;`, 5],
  ["arm", "typedef struct { __IO uint8_t a; __ALIGNED(8) __IM uint8_t b; } R;", 16],
  ["arm", `#include "mbed.h"\nMBED_PACKED(struct) R ${BODY};`, 5],
  [
    "arm",
    "PACK_STRUCT_BEGIN\nstruct R { PACK_STRUCT_FLD_8(u8_t a); PACK_STRUCT_FIELD(u32_t b); } PACK_STRUCT_STRUCT;\nPACK_STRUCT_END",
    5,
  ],
  ["arm", `#include <zephyr/kernel.h>\nstruct R ${BODY} __packed __aligned(2);`, 6],
  ["xtensa", '#include "esp_attr.h"\ntypedef struct { char a; esp_err_t b; } PACKED_ATTR R;', 5],
  ["xtensa", "struct R { char a; double b; wchar_t c[5]; };", 32],
  ["avr", "#include <Arduino.h>\nstruct R { byte a; word b; boolean c; double d; short e; char *f; };", 12],
  ["avr-gcc", "struct R { uint8_t a : 5, b : 5, c : 6; };", 2],
  [
    "x86_64",
    "#include <linux/types.h>\nstruct R { __u8 mac[ETH_ALEN]; void __user *p; __u32 __unused, __reserved[1]; };",
    24,
  ],
  ["x86_64", "struct R { int_fast8_t a; uint_fast32_t b; int_least16_t c[INT8_C(4)]; intmax_t d; };", 32],
  ["win32", "#define UNICODE\nstruct R { _In_opt_ LPCTSTR p; _Field_size_(4) TCHAR t[4]; IN DWORD n; };", 16],
  ["win64", "struct R { BITMAPFILEHEADER f; char end[2]; };", 16],
  ["win64", "struct R { BITMAPINFOHEADER i; WAVEFORMATEX w; VARIANT_BOOL b; RGBQUAD q; };", 64],
  ["arm", `MAVPACKED(\ntypedef struct __r ${BODY}) R;`, 5],
  ["x86_64", "struct R { uint8 a; int16 b; quint32 c; };", 8],
  // The header's own meanings come first.
  ["arm", `#define __PACKED\nstruct __PACKED R ${BODY};`, 8],
  ["arm", "typedef uint64_t byte; struct word { char a[8]; }; struct R { byte a; word b; };", 16],
  ["arm", "enum { NEAR, FAR, IN, OUT, MAX_PATH }; struct R { char a[MAX_PATH + OUT]; char IN; };", 8],
  ["arm", "struct timeval { char a; }; struct R { struct timeval t; };", 1],
])("on %s, %j has %i bytes", (abi, text, recordBytes) => {
  expect(compileHeader(text, { abi })).toMatchObject({ diagnostics: [], missingImports: [], recordBytes });
});
