import { z } from "zod";
import { logged, memoize, requiresPermission, retry, validate } from "../../dist/index.js";
import type { Work } from "./work.js";

function form(size: number) {
  const fields = Array.from({ length: size }, (_, index) => `field${index}`);
  return {
    Form: z.object(Object.fromEntries(fields.map((field) => [field, z.number().min(0)]))),
    input: Object.fromEntries(fields.map((field) => [field, 1])),
  };
}

const parsing = (parse: (Form: any, given: unknown) => any) => (size: number) => {
  const { Form, input } = form(size);
  class Service {
    save(given: unknown, n: number) {
      return parse(Form, given).field0 + n;
    }
  }
  const service = new Service();
  return (n: number) => service.save(input, n);
};

const userWith = (size: number) => ({
  permissions: Array.from({ length: size }, (_, index) => `right:${size - 1 - index}`),
});

const constructing = (a: any, b: any, c: any) => {
  class Service {
    constructor(readonly id: number) {}
    @a one() {}
    @a two() {}
    @a three() {}
    @a four() {}
    @b five() {}
    @b six() {}
    @b seven() {}
    @c async eight() {}
    @c async nine() {}
    @c async ten() {}
  }
  const kept: Service[] = [];
  return (n: number) => (kept[n & 15] = new Service(n)).id;
};
const nothing = () => {};

export const works: Record<string, Work> = {
  "@validate, a Zod object": {
    sizes: [3, 30],
    expected: (n) => n + 1,
    contenders: {
      bedeck(size) {
        const { Form, input } = form(size);
        class Service {
          @validate(Form) save(given: any, n: number) {
            return given.field0 + n;
          }
        }
        const service = new Service();
        return (n) => service.save(input, n);
      },
      "by hand": parsing((Form, given) => Form.parse(given)),
      "by hand through Standard Schema": parsing((Form, given) => {
        const result = Form["~standard"].validate(given);
        if (result.issues) throw new Error("invalid");
        return result.value;
      }),
    },
  },
  "@requiresPermission": {
    sizes: [3, 30],
    expected: (n) => n + 1,
    contenders: {
      bedeck(size) {
        class Service {
          user = userWith(size);
          getLoggedInUser() {
            return this.user;
          }
          @requiresPermission("right:0") remove(n: number) {
            return n + 1;
          }
        }
        const service = new Service();
        return (n) => service.remove(n);
      },
      "by hand"(size) {
        class Service {
          user = userWith(size);
          getLoggedInUser() {
            return this.user;
          }
          remove(n: number) {
            if (!this.getLoggedInUser()?.permissions.includes("right:0")) throw new Error("denied");
            return n + 1;
          }
        }
        const service = new Service();
        return (n) => service.remove(n);
      },
    },
  },
  "Construct with ten decorated methods": {
    sizes: [1],
    expected: (n) => n,
    contenders: {
      bedeck: () => constructing(memoize, logged, retry),
      "by hand": () => constructing(nothing, nothing, nothing),
    },
  },
};
