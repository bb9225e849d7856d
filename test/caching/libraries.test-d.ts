import { cached, rateLimit } from "bedeck";
import { createCache } from "cache-manager";
import * as devalue from "devalue";
import { Keyv } from "keyv";
import { RateLimiterMemory } from "rate-limiter-flexible";

cached({ store: new Keyv(), namespace: "n", ttl: 1, codec: devalue });
cached({ store: createCache(), namespace: "n", ttl: 1, codec: JSON });
cached({ store: new Map(), namespace: "n", ttl: 1 });
rateLimit({ limiter: new RateLimiterMemory({ points: 1, duration: 1 }) });
// @ts-expect-error a set is no store
cached({ store: new Set(), namespace: "n", ttl: 1 });
