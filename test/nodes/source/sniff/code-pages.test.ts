import { expect } from 'chai';
import iconv from 'iconv-lite';
import { land, refusalOf, sourceOf } from '../orders.js';

const linesOf = (words: string) => words.split('|').map((word, at) => `${at},${word}`);
const saved = (words: string, encoding: string) =>
  iconv.encode(`id,note\n${linesOf(words).join('\n')}\n`, encoding);

describe('text that is not Unicode', () => {
  const foreign = [
    ['cp932', '大阪府|テスト|山田'],
    ['cp932', '札幌'],
    ['cp932', '名古屋|鈴木'],
    ['gbk', '北京|张三'],
    ['gbk', '广州'],
    ['gbk', '深圳市|Zürich|Cléo'],
    ['big5', '台北|高雄市'],
    ['euc-kr', '서울|부산'],
    ['euc-jp', '京都|さくら'],
    ['windows-1251', 'Омск'],
    ['windows-1251', 'Уфа|Тверь'],
    ['windows-1253', 'Αθήνα|Πάτρα'],
    ['windows-1250', 'Łódź|Kraków|Wrocław|Gdańsk'],
    ['windows-1250', 'České Budějovice|Plzeň|Děčín'],
    ['cp850', 'Müller|Gärtner|Café'],
    ['macintosh', 'Müller|Genève|Café'],
  ];
  for (const [encoding, words] of foreign) {
    it(`is refused with the likely names for ${words} in ${encoding}, and read once that is named`, async () => {
      const file = saved(words, encoding);
      expect(await refusalOf(file))
        .to.include(`${encoding} (`)
        .and.include('--encoding');
      expect((await land(file, { declared: { encoding } })).lines).to.deep.equal(linesOf(words));
    });
  }

  const western = [
    'Müßiggang|Größe|„Fuß“|ÄÖÜ|Straße|äöüß',
    'cœur|Noël|l’été|« déjà »|ÉCOLE|créée|Œuvre',
    '¿Qué?|¡Él!|Núñez|1º|Mª|São João|ações',
    'Þórður|Ærøskøbing|Jyväskylä|Šiauliai|così|Škoda',
    '£5|25 m²|30°C|±2|½|5 µm|Acme®|€3–€4|“Él”|©2020|3×4|d´or|£m|Brand™|X12öç',
  ].flatMap((words) => [words, ...words.split('|')]);
  it('is read as windows-1252 where it is Western, with a value to check', async () => {
    for (const words of western) {
      const { lines, notes } = await land(saved(words, 'windows-1252')).catch((error) =>
        expect.fail(`${words}: ${error}`),
      );
      expect(lines).to.deep.equal(linesOf(words));
      expect(notes.join(' ')).to.match(/guess, which gives `.+`.*--encoding/);
    }
  });

  it('names the encoding as the cause when the header is in it', async () => {
    const source = sourceOf('columns: { 都市: string, 人口: int }');
    expect(await refusalOf(iconv.encode('都市,人口\n横浜,3\n', 'cp932'), { source })).to.include('cp932');
  });

  it('follows a declared encoding on a line that is also valid UTF-8, and notes bytes that it lacks', async () => {
    const declared = { encoding: 'gbk' };
    expect((await land(saved('男|女', 'gbk'), { declared, size: 4 })).lines).to.deep.equal(linesOf('男|女'));
    const { notes } = await land(saved('é', 'latin1'), { declared: { encoding: 'utf-8' } });
    expect(notes.join()).to.include('no characters of utf-8');
  });
});
