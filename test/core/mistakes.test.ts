import { underBothConventions } from "../legacy/load.js";

underBothConventions("core/mistakes.suite.ts");
