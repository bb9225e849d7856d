import { underBothConventions } from "../legacy/load.js";

underBothConventions("observability/errors.suite.ts");
