import {
  check,
  inject,
  injectable,
  logged,
  memoize,
  range,
  requiresPermission,
  retry,
  timeout,
  token,
  validate,
  wrapMethod,
} from "bedeck";

export interface Config {
  supplierUrl: string;
  attempts: number;
  timeout: number;
}

export interface User {
  name: string;
  permissions: string[];
}

export const Config = token<Config>("Config");
export const Session = token<{ user?: User }>("Session", () => ({}));

export const callCounts = new Map<string, number>();

/** A decorator of our own: it counts the calls that get as far as it. */
const counted = wrapMethod(
  "counted",
  (method, member) =>
    function (...args) {
      const label = member.label(this);
      callCounts.set(label, (callCounts.get(label) ?? 0) + 1);
      return method.apply(this, args);
    },
);

@injectable
export class Supplier {
  @inject(Config) config!: Config;

  @memoize({ ttl: 60_000 })
  @retry({
    attempts() {
      return this.config.attempts;
    },
    onRetry: ({ attempt, error }) => console.log(`  attempt ${attempt}: ${error}`),
  })
  @timeout(function () {
    return this.config.timeout;
  })
  async price(sku: string): Promise<number> {
    const response = await fetch(`${this.config.supplierUrl}/prices/${sku}`);
    const { price } = await response.json();
    if (response.ok) return price;
    throw Object.assign(new Error(`the supplier answered ${response.status}`), {
      status: response.status,
    });
  }
}

const Sku = check((sku: string) => /^[a-z]+$/.test(sku), "must be lower-case letters");

@injectable
export class Orders {
  @inject(Supplier) supplier!: Supplier;
  @inject(Session) session!: { user?: User };

  getLoggedInUser() {
    return this.session.user;
  }

  @requiresPermission("orders:place")
  @validate(Sku, range(1, 100))
  @logged("  LOG:")
  @counted
  async place(sku: string, quantity: number) {
    return { sku, total: quantity * (await this.supplier.price(sku)) };
  }
}
