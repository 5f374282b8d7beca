/**
 * Stands in for `Function` where Emscripten's embind writes the source of a wrapper around a WASM function.
 * It takes the same arguments, the names of what the wrapper may use and then its source, and interprets the
 * call in place of compiling it.
 */
export function withoutEval(...names) {
  return (...values) => {
    const scope = Object.fromEntries(values.map((value, index) => [names[index], value]));
    return (...args) => {
      const destructors = [];
      const wired = args.map((arg, index) => scope[`argType${index}`].toWireType(destructors, arg));
      const result = scope.invoker(scope.fn, ...wired);
      scope.runDestructors(destructors);
      return scope.retType.fromWireType(result);
    };
  };
}
