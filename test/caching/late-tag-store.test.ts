import { underBothConventions } from "../legacy/load.js";

underBothConventions("caching/late-tag-store.suite.ts");
