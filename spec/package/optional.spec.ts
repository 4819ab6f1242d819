import { readFileSync } from 'node:fs';
import test from 'ava';
import ts from 'typescript';

const entries = Object.values(JSON.parse(readFileSync('package.json', 'utf8')).exports)
  .filter(({ module }) => module)
  .map(({ module }) => module.replace(/js$/, 'd.ts'));

test('every optional option takes undefined under exactOptionalPropertyTypes', t => {
  const settings = { strict: true, exactOptionalPropertyTypes: true, module: ts.ModuleKind.NodeNext, types: [] };
  const program = ts.createProgram(entries, settings);
  const checker = program.getTypeChecker();
  const isOurs = node => node && !node.getSourceFile().fileName.includes('node_modules');
  const [seen, checked, refusing] = [new Set(), new Set(), new Set()];

  /** A type parameter with no constraint takes `undefined` by inference. */
  const takesUndefined = type =>
    (type.isTypeParameter() && !type.getConstraint()) || checker.isTypeAssignableTo(checker.getUndefinedType(), type);

  /** Goes through all that a value offers. Below a parameter for options, it checks each optional member. */
  function visit(type, isOptions) {
    if (seen.has(`${type.id} ${isOptions}`)) return;
    seen.add(`${type.id} ${isOptions}`);
    if (type.isUnionOrIntersection()) return type.types.forEach(part => visit(part, isOptions));
    for (const { parameters } of isOptions ? [] : type.getCallSignatures())
      for (const parameter of parameters)
        if (/options|limits|interval|fourth/.test(parameter.name)) visit(checker.getTypeOfSymbol(parameter), true);
    for (const member of type.getProperties()) {
      const declaration = member.declarations?.[0];
      if (!isOurs(declaration)) continue;
      if (isOptions && declaration.questionToken) {
        const name = `${declaration.parent.name?.text}.${member.name}`;
        checked.add(name);
        if (!takesUndefined(checker.getTypeFromTypeNode(declaration.type))) refusing.add(name);
      }
      visit(checker.getTypeOfSymbol(member), isOptions);
    }
  }

  for (const entry of entries) {
    const module = checker.getSymbolAtLocation(program.getSourceFile(entry));
    visit(checker.getTypeOfSymbol(module), false);
    for (const exported of checker.getExportsOfModule(module))
      if (/Options$|Limits$/.test(exported.name)) visit(checker.getDeclaredTypeOfSymbol(exported), true);
  }
  t.true(['SinkOptions.signal', 'IntervalParts.secs', 'ReadLimits.quiet'].every(name => checked.has(name)));
  t.deepEqual([...refusing], []);
});
