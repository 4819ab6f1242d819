import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import ts from 'typescript';

/** Every export of the built package, namespaces opened: its name, whether it is a value, and whether it has a doc comment. */
export function listExports() {
  const entries = Object.entries(JSON.parse(readFileSync('package.json', 'utf8')).exports)
    .filter(([, { types }]) => types)
    .map(([entry, { types }]) => [entry, types.default]);
  const program = ts.createProgram(
    entries.map(([, types]) => resolve(types)),
    { module: ts.ModuleKind.NodeNext, types: [] },
  );
  const checker = program.getTypeChecker();
  const within = (module, entry, prefix) =>
    checker.getExportsOfModule(module).flatMap(exported => {
      const symbol = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
      const name = prefix + exported.name;
      if (symbol.flags & ts.SymbolFlags.ValueModule) return within(symbol, entry, `${name}.`);
      return {
        entry,
        name,
        isValue: !!(symbol.flags & ts.SymbolFlags.Value),
        documented: symbol.getDocumentationComment(checker).length > 0,
      };
    });
  return entries.flatMap(([entry, types]) =>
    within(checker.getSymbolAtLocation(program.getSourceFile(resolve(types))), entry, ''),
  );
}
