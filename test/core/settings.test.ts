import { underBothConventions } from "../legacy/load.js";

underBothConventions("core/settings.suite.ts");
