import { underBothConventions } from "../../legacy/load.js";

underBothConventions("caching/loading/reports.suite.ts");
