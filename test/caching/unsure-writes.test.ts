import { underBothConventions } from "../legacy/load.js";

underBothConventions("caching/unsure-writes.suite.ts");
