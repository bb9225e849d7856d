import { underBothConventions } from "../legacy/load.js";

underBothConventions("observability/found-loggers.suite.ts");
