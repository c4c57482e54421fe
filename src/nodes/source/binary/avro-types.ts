// Avro's types as Spark reads them.
import * as z from 'zod';
import { Misfit } from '../read/refusal.js';
import { decimalOf, NANOS, VOID, type FileField, type FileType } from './file-type.js';

const definitionSchema = z.object({
  type: z.unknown(),
  name: z.string().optional(),
  namespace: z.string().nullish(),
  logicalType: z.string().optional(),
  precision: z.number().default(0),
  scale: z.number().default(0),
  items: z.unknown().optional(),
  values: z.unknown().optional(),
  fields: z.array(z.object({ name: z.string(), type: z.unknown() })).default([]),
});

const SCALARS = new Map([
  ['null', VOID],
  ['boolean', 'boolean'],
  ['int', 'int'],
  ['long', 'bigint'],
  ['float', 'float'],
  ['double', 'double'],
  ['bytes', 'binary'],
  ['string', 'string'],
  ['fixed', 'binary'],
  ['enum', 'string'],
  ['int date', 'date'],
  ['long timestamp-millis', 'timestamp'],
  ['long timestamp-micros', 'timestamp'],
  ['long timestamp-nanos', NANOS],
  ['long local-timestamp-millis', 'timestamp_ntz'],
  ['long local-timestamp-micros', 'timestamp_ntz'],
  ['long local-timestamp-nanos', NANOS],
]);

/** The named types so far, and the namespace in force. */
interface Scope {
  named: Map<string, FileType>;
  namespace: string;
}

export function avroFields(schema: unknown): FileField[] {
  const type = typeOf(schema, { named: new Map(), namespace: '' });
  if (typeof type === 'string' || !('struct' in type)) throw new Misfit('It is Avro, but holds no records.');
  return type.struct;
}

function typeOf(schema: unknown, scope: Scope): FileType {
  if (Array.isArray(schema)) return unionOf(schema.map((member) => typeOf(member, scope)));
  if (typeof schema === 'string') {
    const known = SCALARS.get(schema) ?? scope.named.get(fullName(schema, scope)) ?? scope.named.get(schema);
    return known ?? { unreadable: 'a record that holds itself' };
  }
  const definition = definitionSchema.safeParse(schema).data;
  if (!definition) throw new Error('its schema is unreadable');
  if (definition.name === undefined) return define(definition, scope);
  const name = fullName(definition.name, { namespace: definition.namespace ?? scope.namespace });
  const type = define(definition, { ...scope, namespace: name.replace(/\.?[^.]*$/, '') });
  scope.named.set(name, type);
  return type;
}

function define(definition: z.infer<typeof definitionSchema>, scope: Scope): FileType {
  const { type, logicalType, precision, scale, items, values, fields } = definition;
  if (type === 'record')
    return { struct: fields.map((field) => ({ name: field.name, type: typeOf(field.type, scope) })) };
  if (type === 'array') return { array: typeOf(items, scope) };
  if (type === 'map') return { key: 'string', value: typeOf(values, scope) };
  if (logicalType === 'decimal' && (type === 'bytes' || type === 'fixed')) return decimalOf(precision, scale);
  return SCALARS.get(`${String(type)} ${logicalType}`) ?? typeOf(type, scope);
}

function unionOf(all: readonly FileType[]): FileType {
  const members = all.filter((type) => type !== VOID);
  const [first = VOID] = members;
  const isPair = (a: string, b: string): boolean =>
    members.length === 2 && members.includes(a) && members.includes(b);
  if (members.length <= 1) return first;
  if (isPair('int', 'bigint')) return 'bigint';
  if (isPair('float', 'double')) return 'double';
  return { struct: members.map((type, at) => ({ name: `member${at}`, type })) };
}

function fullName(name: string, { namespace }: Pick<Scope, 'namespace'>): string {
  return name.includes('.') || namespace === '' ? name : `${namespace}.${name}`;
}
