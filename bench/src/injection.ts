import "reflect-metadata";
import * as needle from "@needle-di/core";
import * as awilix from "awilix";
import * as inversify from "inversify";
import * as tsyringe from "tsyringe";
import { createContainer, inject, injectable } from "../../dist/index.js";
import type { Work } from "./work.js";

/** Each builds a chain of `size` classes, each holding the one before, and gives a way to get the last. */
type Chain = (size: number, isTransient: boolean) => () => any;

function chainOf(size: number, link: (Previous: any, index: number) => any) {
  let Last: any;
  for (let index = 0; index < size; index++) Last = link(Last, index);
  return Last;
}

/** Compiles a function anew. Classes made by one piece of source share their type feedback, and real ones do not. */
const afresh = <Make>(make: Make): Make => eval(`${make} // ${Math.random()}`);

const holder = () =>
  afresh(
    () =>
      class {
        constructor(readonly next?: unknown) {}
      },
  )();

const chains: Record<string, Chain> = {
  bedeck(size, isTransient) {
    const Last = chainOf(size, (Previous) =>
      afresh((Previous: any, lifetime: any) => {
        @injectable({ lifetime })
        class Link {
          @(Previous ? inject(Previous) : () => {}) next: unknown;
        }
        return Link;
      })(Previous, isTransient ? "transient" : "singleton"),
    );
    const container = createContainer();
    return () => container.get(Last);
  },
  "by hand"(size, isTransient) {
    const make = chainOf(size, (previous) => {
      const Link = holder();
      return afresh((Link: any, previous: any) => () => new Link(previous?.()))(Link, previous);
    });
    const singletons = new Map([[make, make()]]);
    return isTransient ? make : () => singletons.get(make);
  },
  "a field decorator that only calls `new`"(size) {
    const constructing = (Class: any) => () => () => new Class();
    const Last = chainOf(size, (Previous) =>
      afresh(
        (decorator: any) =>
          class {
            @decorator next: unknown;
          },
      )(Previous ? constructing(Previous) : () => {}),
    );
    return () => new Last();
  },
  inversify(size, isTransient) {
    const container = new inversify.Container({
      defaultScope: isTransient ? "Transient" : "Singleton",
    });
    const Last = chainOf(size, (Previous) => {
      const Link = Previous ? holder() : class {};
      if (Previous) inversify.inject(Previous)(Link, undefined, 0);
      inversify.injectable()(Link);
      container.bind(Link).toSelf();
      return Link;
    });
    return () => container.get(Last);
  },
  awilix(size, isTransient) {
    const container = awilix.createContainer();
    const last = chainOf(size, (previous, index) => {
      const Link = holder();
      const resolver = awilix.asFunction(
        afresh(
          (Link: any, previous: any) => (cradle: any) => new Link(previous && cradle[previous]),
        )(Link, previous),
      );
      container.register(`link${index}`, isTransient ? resolver.transient() : resolver.singleton());
      return `link${index}`;
    });
    return () => container.resolve(last);
  },
  tsyringe(size, isTransient) {
    const container = tsyringe.container.createChildContainer();
    const lifecycle = isTransient ? tsyringe.Lifecycle.Transient : tsyringe.Lifecycle.Singleton;
    const Last = chainOf(size, (Previous) => {
      const Link = Previous ? holder() : class {};
      if (Previous) tsyringe.inject(Previous)(Link, undefined, 0);
      tsyringe.injectable()(Link);
      container.register(Link, { useClass: Link }, { lifecycle });
      return Link;
    });
    return () => container.resolve(Last);
  },
  "needle-di"(size) {
    const container = new needle.Container();
    const Last = chainOf(size, (Previous) => {
      class Link {
        next = Previous && needle.inject(Previous);
      }
      container.bind(Link);
      return Link;
    });
    return () => container.get(Last);
  },
};

function work(isTransient: boolean): Work {
  // needle-di has no transient lifetime, and the bare decorator has no other.
  const unable = isTransient ? "needle-di" : "a field decorator";
  const able = Object.entries(chains).filter(([name]) => !name.startsWith(unable));
  const contenders = able.map(([name, chain]) => [
    name,
    (size: number) => {
      const get = chain(size, isTransient);
      const first = get();
      let length = 0;
      for (let link = first; link; link = link.next) length++;
      // Kept, so that the allocations cannot be optimised away.
      const kept = { last: first };
      return () => ((kept.last = get()) === first ? "same" : length);
    },
  ]);
  return {
    sizes: [10, 100],
    expected: (_, size) => (isTransient ? size : "same"),
    contenders: Object.fromEntries(contenders),
  };
}

export const works = {
  "Resolve a singleton": work(false),
  "Build a chain of transients": work(true),
};
