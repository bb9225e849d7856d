import { token } from "bedeck";
import { z } from "zod";

const whole = (byDefault: number) => z.coerce.number().int().min(1).default(byDefault);

const Environment = z.object({
  PORT: z.coerce.number().int().min(0).max(65_535).default(3000),
  DATABASE_URL: z.url({ protocol: /^postgres(ql)?$/ }).optional(),
  REDIS_URL: z.url({ protocol: /^rediss?$/ }).optional(),
  /** In milliseconds. */
  DATABASE_TIMEOUT: whole(2000),
  CACHE_TTL: whole(30_000),
  /** The calls a second that each plan allows a tenant, in each process. */
  FREE_RATE: whole(200),
  PAID_RATE: whole(2000),
});

export type Config = z.infer<typeof Environment>;
export const Config = token<Config>("Config");

/** A variable that is empty counts as not set. */
export function readConfig(env: NodeJS.ProcessEnv): Config {
  const given = Object.entries(env).filter(([, value]) => value !== "");
  const { data, error } = Environment.safeParse(Object.fromEntries(given));
  if (error) throw new Error(`The configuration is wrong:\n${z.prettifyError(error)}`);
  return data;
}
