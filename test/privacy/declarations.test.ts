import SchemaBuilder from '@pothos/core';
import { getNamedType, isObjectType, parse, TypeInfo, visit, visitWithTypeInfo } from 'graphql';
import { describe, expect, test } from 'vitest';
import { applyGuards, declaredOn } from '../../src/graph/guards.js';
import { schema } from '../../src/schema.js';
import { MATRIX, SETTINGS } from './matrix.js';
import { PATHS, queryFor } from './paths.js';

const fields = Object.values(schema.getTypeMap())
  .filter(isObjectType)
  .flatMap((type) => Object.values(type.getFields()).map((field) => ({ type, field })));

describe('building the schema', () => {
  function buildWith(
    fieldOptions: object,
    typeOptions: object = { privateType: { settings: ['diary'] } },
  ) {
    const builder = new SchemaBuilder<{ Context: object }>({ plugins: [] } as any);
    const type = builder.objectRef<{ diary: string }>('Person').implement({
      ...typeOptions,
      fields: (t) => ({ diary: t.exposeString('diary', { nullable: true, ...fieldOptions }) }),
    });
    builder.queryType({
      fields: (t) => ({ person: t.field({ type, resolve: () => ({ diary: '' }) }) }),
    });
    return () => applyGuards(builder.toSchema());
  }

  test('works for a field with a rule, and describes the rule', () => {
    const built = buildWith({ privacy: { setting: 'diary' } })();
    expect((built.getType('Person') as any).getFields().diary.description).toContain(
      '`privacy.diary` is PRIVATE',
    );
  });

  test.each([
    ['declares no rule', {}, 'Person.diary must declare a privacy rule'],
    [
      'names an unknown setting',
      { privacy: { setting: 'dairy' } },
      'unknown privacy setting dairy',
    ],
    ['can be hidden but not null', { privacy: 'owner', nullable: false }, 'must be nullable'],
  ])('fails for a field of a private type that %s', (_, options, message) => {
    expect(buildWith(options)).toThrow(message);
  });

  test('fails for a rule on a type that has no settings', () => {
    expect(buildWith({ privacy: 'owner' }, {})).toThrow('its type has no settings');
  });

  test("demands rules of exactly the matrix's types", () => {
    const types = fields.filter(({ type }) => declaredOn(type).privateType);
    expect(new Set(types.map(({ type }) => type.name))).toEqual(new Set(Object.keys(MATRIX)));
  });
});

describe('the matrix', () => {
  function missingFrom(matrix: typeof MATRIX) {
    return fields
      .filter(({ type, field }) => {
        const { privacy = 'public' } = declaredOn(field as any);
        if (privacy === 'public') return false;
        const hiddenBy = privacy === 'owner' ? privacy : `${type.name}.${privacy.setting}`;
        return matrix[type.name]?.[field.name]?.hiddenBy !== hiddenBy;
      })
      .map(({ type, field }) => `${type.name}.${field.name}`);
  }

  test('has a cell for each field with a hiding rule', () => {
    expect(missingFrom(MATRIX)).toEqual([]);
    const { birthday: _birthday, ...Member } = MATRIX.Member;
    expect(missingFrom({ ...MATRIX, Member })).toEqual(['Member.birthday']);
  });

  test('tries each setting that an owner can write', () => {
    const writable = ['System', 'Member', 'Group'].flatMap((type) =>
      Object.keys((schema.getType(`${type}PrivacyInput`) as any).getFields()).map(
        (setting) => `${type}.${setting}`,
      ),
    );
    expect(SETTINGS.toSorted()).toEqual(writable.toSorted());
  });

  test('takes each field by which a query can reach a private type', () => {
    const taken = new Set<string>();
    const info = new TypeInfo(schema);
    const noteField = () =>
      void taken.add(`${info.getParentType()?.name}.${info.getFieldDef()?.name}`);
    for (const type of Object.keys(PATHS)) {
      visit(parse(queryFor(type)), visitWithTypeInfo(info, { Field: noteField }));
    }
    const waysIn = fields
      .filter(({ type }) => !type.name.endsWith('Payload') && type.getInterfaces().length === 0)
      .filter(({ field }) => getNamedType(field.type).name in MATRIX)
      .map(({ type, field }) => `${type.name}.${field.name}`);
    expect(waysIn).toContain('Message.proxiedAs');
    expect(waysIn.filter((way) => !taken.has(way))).toEqual([]);
  });
});
