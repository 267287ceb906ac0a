import loadWabt from "wabt";

/** Assembles an imported `.wat` file; the module's default export is the WebAssembly binary. */
export function wat() {
  return {
    name: "wat",
    transform: {
      filter: { id: /\.wat$/ },
      async handler(text, id) {
        const module = (await loadWabt()).parseWat(id, new TextEncoder().encode(text), { simd: true });
        module.validate();
        return { code: `export default new Uint8Array([${module.toBinary({}).buffer}]);`, map: null, moduleType: "js" };
      },
    },
  };
}
