import { underBothConventions } from "../../legacy/load.js";

underBothConventions("caching/store/late-tag-store.suite.ts");
