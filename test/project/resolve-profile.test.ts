import { expect } from 'chai';
import { resolveProfile } from '../../src/project/resolve-profile.js';
import { projectOf } from '../support/project.js';

describe('a profile', () => {
  const resolve = (keys, name = 'prod') => {
    const profile = { webhdfs: 'http://127.0.0.1:1', jdbc: 'jdbc:hive2://127.0.0.1:2', ...keys };
    const settings = { name: 'p', spark: { a: 1, b: 1 }, profiles: { prod: profile } };
    return resolveProfile(projectOf({ 'farehouse.yaml': JSON.stringify(settings) }), name);
  };
  afterEach(() => delete process.env.FAREHOUSE_TEST_SECRET);

  it('reads secrets from the environment as they are, and has defaults', () => {
    process.env.FAREHOUSE_TEST_SECRET = 'a"$&\\b';
    const profile = resolve({ password: '${env:FAREHOUSE_TEST_SECRET}', spark: { b: 2 } });
    expect(profile).to.deep.include({ password: 'a"$&\\b', root: '/farehouse/p', spark: { a: '1', b: '2' } });
  });

  it('names a variable that is not set', () => {
    expect(() => resolve({ password: '${env:FAREHOUSE_TEST_SECRET}' })).to.throw(
      /profiles\.prod\.password.*FAREHOUSE_TEST_SECRET/,
    );
  });

  it('does not repeat a wrong value, which may be a secret', () => {
    expect(() => resolve({ jdbc: 'hive://x;password=hunter2' })).to.throw(
      /^(?!.*hunter2).*profiles\.prod\.jdbc/,
    );
  });

  it('refuses the whole of HDFS as its root', () =>
    expect(() => resolve({ root: '/' })).to.throw('below `/`'));

  it('suggests the name that was meant', () =>
    expect(() => resolve({}, 'prd')).to.throw('Did you mean `prod`'));
});
