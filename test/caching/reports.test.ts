import { underBothConventions } from "../legacy/load.js";

underBothConventions("caching/reports.suite.ts");
