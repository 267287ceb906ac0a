import { memorySource } from "../bytes/source";
import { layoutOf } from "../layout/testing";
import { jsonOf } from "../inspect/json";
import { Survey } from "./problems/survey";
import { Tree } from "./tree/tree";

const bytesFrom = (data) => (typeof data === "string" ? Buffer.from(data.replace(/\s/g, ""), "hex") : data);

/** Pages of 8 bytes make every test cross their borders. `data` is bytes or hex. */
export const treeOver = (layout, data) => new Tree(layout, memorySource(bytesFrom(data)), { pageBytes: 8 });

export const treeOf = async (text, data, choices = {}) => treeOver(await layoutOf(text, choices), data);

export const valuesOf = (node) => JSON.parse([...jsonOf(node)].join(""));

export const problemsIn = (tree) => new Survey(tree.root).run().problems;
