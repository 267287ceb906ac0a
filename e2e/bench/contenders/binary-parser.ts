import { eagerWorks, measure, SHAPE } from "./measure";
import { parserOf } from "./parsers";

const file = parserOf(SHAPE);

measure(eagerWorks((bytes) => file.parse(bytes).records));
