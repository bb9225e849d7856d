import { type } from "arktype";
import { validate } from "bedeck";
import * as v from "valibot";
import { z } from "zod";

export class Service {
  @validate(z.url()) accessor endpoint = "";
  @validate(z.coerce.number(), v.string(), type({ id: "string" }))
  all(_count: number, _name: string, _row: { id: string }) {}
  @validate({ args: [z.string().default("")], returns: z.object({ id: z.string() }) })
  async load(id: string) {
    return { id };
  }

  // @ts-expect-error Zod gives a number
  @validate(z.number()) zod(_id: string) {}
  // @ts-expect-error Valibot gives a number
  @validate(v.number()) valibot(_id: string) {}
  // @ts-expect-error ArkType gives a number
  @validate(type("number")) ark(_id: string) {}
}
