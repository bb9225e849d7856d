import { check, rateLimit, validate } from "bedeck";
import { authorize, currentUser, get, post } from "./routes.js";

const ById = check(({ id }: { id: string }) => /^\d+$/.test(id), "must have a numeric id");
const NewUser = check(({ name }: { name: string }) => name.trim() !== "", "must have a name");

export class UsersController {
  #names: string[] = [];

  @get("/users/:id")
  @authorize(["admin", "member"])
  @validate(ById)
  async show({ id }: { id: string }) {
    return { name: this.#names[Number(id)] ?? null };
  }

  @post("/users")
  @authorize(["admin"])
  @validate(undefined, NewUser)
  @rateLimit({ max: 2, window: 60_000, partition: () => currentUser()?.id })
  async create(_parameters: object, { name }: { name: string }) {
    return { id: this.#names.push(name) - 1 };
  }
}
