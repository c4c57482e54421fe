import { expect } from 'chai';
import { Sandbox } from '../../../../support/sandbox.js';
import { loadFiles } from '../../../../../src/nodes/source/landing/load-files.js';
import { runProject } from '../../../../../src/run/run-project.js';
import { load, run } from '../../lab.js';

const COLUMNS = 'columns: { id: int, note: string }\n';

/** A source's keys, a file, and the notes of its rows in order. */
const CASES: Record<string, [keys: string, text: string, notes: (string | null)[]]> = {
  hive: ['header: false', '1\x01"a, b\n2\x01\\N\n3\x01"c"\n', ['"a, b', null, '"c"']],
  mysql: [
    'header: false\nquote: none\nescape: backslash',
    '1\ttop\r\\\nbottom\n2\tD:\\\\new\\\\\n3\t\\N\n4\t\\\\N\n5\ta\\\tb\\tc\\nd\\0\n6\t"e\n',
    ['top\r\nbottom', 'D:\\new\\', null, '\\N', 'a\tb\tc\nd\0', '"e'],
  ],
  enclosed: [
    `delimiter: '.|'\nquote: "'"\nescape: backslash\ntrim: false`,
    "id.|note\n 1 .|' a.|b '\n2.|'it\\'s ''so'' \\\\'\n3.| \"c\" \n4.|d\\.|e\n",
    [' a.|b ', "it's 'so' \\", ' "c" ', 'd.|e'],
  ],
  formulas: ['', 'id,note\n１,="007"\n2,"=""08"""\n3,=A1\nTotal,\n', ['007', '08', '=A1']],
};

describe('converting text in other dialects', () => {
  let sandbox: Sandbox;
  const notesOf = async (name: string) =>
    (await sandbox.query(`select note from dump.${name} order by id`)).map(({ note }) => note);

  before(async () => {
    const sources = Object.entries(CASES).map(([name, [keys]]) => [
      `hql/dump/${name}.source.yaml`,
      COLUMNS + keys,
    ]);
    sandbox = new Sandbox(Object.fromEntries(sources));
    for (const [name, [, text]] of Object.entries(CASES))
      await load(sandbox, `dump.${name}`, { [name]: text });
    await run(sandbox);
  });
  after(() => sandbox.destroy());

  for (const [name, [, , notes]] of Object.entries(CASES))
    it(`gives the values of the ${name} file`, async () => expect(await notesOf(name)).to.deep.equal(notes));

  it('keeps the rows after an edit to a key, and names the files until they are loaded again', async () => {
    sandbox.write({ 'hql/dump/formulas.source.yaml': `${COLUMNS}skip_footer: 2` });
    await sandbox.using(async (warehouse) => {
      const runNode = async () => {
        const { nodes } = await runProject(warehouse, {
          signal: new AbortController().signal,
          command: 'run',
        });
        return nodes.find(({ name }) => name === 'dump.formulas')!;
      };
      const failed = await runNode();
      expect(failed.status).to.equal('failed');
      expect(failed.message).to.match(/farehouse load dump.formulas[^]*in\/formulas \(skip_footer\)/);
      expect(await notesOf('formulas')).to.have.length(3);

      const { files } = await loadFiles(warehouse, 'dump.formulas', [sandbox.path('in/formulas')]);
      expect(files[0].status).to.equal('replaced');
      await runNode();
      expect(await notesOf('formulas')).to.deep.equal(['007', '08']);
    });
  });
});
