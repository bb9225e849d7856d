import { underBothConventions } from "../legacy/load.js";

underBothConventions("injection/containers.suite.ts");
