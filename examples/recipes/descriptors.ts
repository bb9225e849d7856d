import { defineDecorator, type Member } from "bedeck";

/**
 * A standard decorator gets no property descriptor. So these change the property once it exists: a
 * field on each instance, and a method, getter or accessor on the prototype. Until the first
 * instance is constructed, the prototype is as it was.
 */
function withDescriptor(name: string, change: PropertyDescriptor) {
  function redefine(_: unknown, member: Member) {
    if (member.private) throw member.misuse("a #private member is not a property.");
    member.context.addInitializer(function () {
      Object.defineProperty(ownerOf(this, member), member.name, change);
    });
  }
  const handlers = { field: redefine, accessor: redefine, getter: redefine, method: redefine };
  return defineDecorator(name, handlers);
}

function ownerOf(object: object | null, member: Member): object {
  if (!object) throw member.misuse("this compiler runs initializers before the field exists.");
  return Object.hasOwn(object, member.name)
    ? object
    : ownerOf(Reflect.getPrototypeOf(object), member);
}

export const enumerable = (value: boolean) => withDescriptor("enumerable", { enumerable: value });

export const configurable = (value: boolean) =>
  withDescriptor("configurable", { configurable: value });
