import { describe } from "vitest";
import { testOutages } from "./outages.js";

describe("the manual's Redis set-up under Keyv 5", () => testOutages());
