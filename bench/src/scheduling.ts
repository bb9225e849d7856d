import DataLoader from "dataloader";
import pLimit from "p-limit";
import { batch, concurrency } from "../../dist/index.js";
import type { Work } from "./work.js";

const INSTANCES = 4;
const several = <Item>(make: () => Item) => Array.from({ length: INSTANCES }, make);

/** One operation is `size` calls at once. Its answer is that of the last. */
async function together<Answer>(size: number, call: (index: number) => Promise<Answer>) {
  const calls = [];
  for (let index = 0; index < size; index++) calls.push(call(index));
  return (await Promise.all(calls))[size - 1];
}

/** Each operation goes to one loader, as a request's resolvers do, and asks it for one key a caller. */
function loading<Loader>(
  make: () => Loader,
  load: (loader: Loader, keys: number[]) => Promise<any>,
) {
  return (size: number) => {
    const loaders = several(make);
    return async (n: number) => {
      const loader = loaders[n % INSTANCES];
      return (await together(size, (index) => load(loader, [n + index])))[0];
    };
  };
}

const rows = async (ids: readonly number[]) => ids.map((id) => id + 1);
const render = async (n: number) => n + 1;

export const works: Record<string, Work> = {
  "@batch, callers at once": {
    sizes: [64, 640],
    expected: (n, size) => n + size,
    warmUp: 300,
    batch: 20,
    contenders: {
      bedeck(size) {
        class Service {
          @batch async load(ids: number[]) {
            return ids.map((id) => id + 1);
          }
        }
        return loading(
          () => new Service(),
          (service, ids) => service.load(ids),
        )(size);
      },
      "DataLoader's loadMany": loading(
        () => new DataLoader(rows, { cache: false }),
        (loader, ids) => loader.loadMany(ids),
      ),
    },
  },
  "@concurrency(4), callers at once": {
    sizes: [64, 640],
    expected: (n, size) => n + size,
    warmUp: 300,
    batch: 20,
    contenders: {
      bedeck(size) {
        class Service {
          @concurrency(4) async render(n: number) {
            return n + 1;
          }
        }
        const services = several(() => new Service());
        return (n) => together(size, (index) => services[index % INSTANCES].render(n + index));
      },
      "p-limit"(size) {
        const limit = pLimit(4);
        return (n) => together(size, (index) => limit(render, n + index));
      },
    },
  },
};
