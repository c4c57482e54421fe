import { expect } from 'chai';
import { createNamespace } from '../../src/warehouse/namespace.js';
import { renameDatabases } from '../../src/sql/rename-databases.js';

describe('a namespace', () => {
  const namespace = createNamespace('dev', '/farehouse/p', new Set(['shop']));

  // `@` marks where the namespace's prefix belongs.
  const statements = [
    'select shop.name, s.shop from @shop.orders s join other.stores shop on shop.id = s.id',
    "select 'shop.orders' from `@shop`.`orders` -- shop.orders",
    'select @shop.orders.id, @shop.orders.*, shop.address.city from spark_catalog.@shop.orders, x.y shop',
    'create database if not exists @shop',
    'drop schema @shop cascade',
    'use @shop',
    'show tables in @shop',
    'show create table @shop.orders',
    'show columns in @shop.orders',
    'show partitions @shop.orders',
    'describe extended @shop.orders',
    'describe database extended @shop',
    'create external table if not exists @shop.a like @shop.b',
    'create view @shop.v as select * from other.t shop where a like shop.b',
    'alter table @shop.a rename to @shop.b',
    'insert overwrite @shop.a select shop.x from @shop.b shop',
    'insert into table @shop.a partition (y = 1) values (1)',
    'with c as (select 1) insert into @shop.a select * from c',
    'msck repair table @shop.a',
    "load data inpath '/x' into table @shop.a",
    "create function @shop.f as 'a.B'",
    'select @shop.f(shop.x), other.f(1) from @shop.g(1) shop lateral view @shop.h(xs) e as x',
    'drop view if exists @shop.v',
    'explain select * from @shop.a lateral view explode(xs) shop as x where shop.x > 0',
  ];
  for (const marked of statements) {
    it(`renames databases alone in: ${marked}`, () => {
      expect(renameDatabases(marked.replaceAll('@', ''), namespace)).to.equal(marked.replaceAll('@', 'dev_'));
    });
  }

  it('has a root and a store of its own', () => {
    const main = createNamespace(undefined, '/farehouse/p', new Set(['shop']));
    expect([main.root, main.table('shop.a')]).to.deep.equal(['/farehouse/p', 'shop.a']);
    expect([namespace.root, namespace.table('shop.a')]).to.deep.equal([
      '/farehouse/p/namespaces/dev',
      'dev_shop.a',
    ]);
    expect(namespace.store).to.match(/^dev_farehouse_/);
    expect(createNamespace('dev', '/farehouse/q', new Set()).store).to.not.equal(namespace.store);
  });

  it('refuses a name that is not safe in a path or a database', () => {
    for (const name of ['', '../x', 'a-b', 'A', '1a'])
      expect(() => createNamespace(name, '/p', new Set())).to.throw('must begin with a letter');
  });
});
