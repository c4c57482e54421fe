// Judges a code page by what it makes of a file's words. Statistical detectors need far more text than a few names.
import iconv from 'iconv-lite';

/** The accented letters of each language that windows-1252 is for. A word keeps to one. */
const WESTERN_ALPHABETS = [
  'äöüßéè',
  'àâæçéèêëîïôœùûüÿ',
  'áéíñóúü',
  'áàâãçéêíóôõúü',
  'àèéìíòóù',
  'àçèéíïòóúü',
  'åäöéüšžõ',
  'åæøéèóòô',
  'áæðéíóöøúýþ',
  'áäéèëíïóöúü',
].map((letters) => new RegExp(`^[${letters}]*$`));
/** Characters that Western text hardly has, and that other code pages use for letters or first bytes. */
const RARE = /[\ufffdƒ†‡ˆ‹‚¤¦¨¬¯¸¶]/;
const SIGN = '[¡¢£¥§©ª±²³¹º¼½¾¿×÷˜„‰]';
const OUT_OF_PLACE = [
  RARE,
  /\p{L}[¡¢£¥§©±³¹¼½¾¿˜„‰]\p{L}/u,
  new RegExp(String.raw`${SIGN}{2}|[À-ÖØ-öø-ÿ][¡¢£¥§©±¹¼½¾¿÷]|[¢£¥±³¹¼½¾](?:[À-ÿ]|\p{L}{3})`, 'u'),
  /\p{Ll}[À-ÖØ-ÞŠŒŽŸ]|[À-ÖØ-ÞŠŒŽŸ]{2}[à-öø-ÿ]/u,
  // Italian has the first only at the end of a word. The second is Polish `ś`.
  /ì\p{L}|œ(?![iuds]|$)/u,
];

const CANDIDATES: [name: string, word: RegExp][] = [
  ['cp932', /^[ -~\u3000-\u30ff\u4e00-\u9fff\uff01-\uff5e]+$/],
  ['euc-kr', /^[ -~\uac00-\ud7a3]+$/],
  ['gbk', /^[ -~à-ü\u3000-\u303f\u4e00-\u9fff\uff01-\uff5e]+$/],
  ['big5', /^[ -~\u3000-\u303f\u4e00-\u9fff\uff01-\uff5e]+$/],
  ['euc-jp', /^[ -~\u3000-\u30ff\u4e00-\u9fff\uff01-\uff5e]+$/],
  ['windows-1251', wordOf('Cyrillic')],
  ['koi8-r', wordOf('Cyrillic')],
  ['cp866', wordOf('Cyrillic')],
  ['windows-1253', wordOf('Greek')],
  ['windows-1250', wordOf('Latin')],
  ['iso-8859-2', wordOf('Latin')],
  ['cp850', wordOf('Latin')],
  ['macintosh', wordOf('Latin')],
  ['windows-1255', /^\p{sc=Hebrew}+$/u],
  ['windows-1256', /^\p{sc=Arabic}+$/u],
  ['windows-874', /^\p{sc=Thai}+$/u],
];
const MAX_NAMED = 5;
const WORDS_TRIED = 100;

/** Whether these words, each of which has a byte above ASCII, read as Western European text in windows-1252. */
export function looksWestern(words: readonly Buffer[]): boolean {
  const read = (word: Buffer): string => iconv.decode(word, 'windows-1252');
  const odd = words.filter((word) => isOdd(read(word)) || isShiftJis(word));
  return odd.length * 4 <= words.length && !isOtherScript(words.map(read));
}

/** The code pages in which most of the words are words, each with one of them. */
export function likelyEncodings(words: readonly Buffer[]): { name: string; example: string }[] {
  const tried = words.slice(0, WORDS_TRIED);
  return CANDIDATES.flatMap(([name, pattern]) => {
    const sound = tried.map((word) => iconv.decode(word, name)).filter((text) => pattern.test(text));
    const [example] = sound;
    return example !== undefined && sound.length >= tried.length * 0.7
      ? [{ name, example, score: sound.length }]
      : [];
  })
    .sort((a, b) => b.score - a.score)
    .slice(0, MAX_NAMED);
}

function isOdd(word: string): boolean {
  const accented = word.toLowerCase().replace(/[^à-öø-ÿßšœž]/g, '');
  const keepsToAlphabet = WESTERN_ALPHABETS.some((alphabet) => alphabet.test(accented));
  // A name may mix languages, but hardly in letters that stand side by side.
  const isMixed = !keepsToAlphabet && /[À-ÖØ-öø-ÿ]{3}|^[^a-z]+$/iu.test(word);
  return isMixed || OUT_OF_PLACE.some((pattern) => pattern.test(word));
}

/** Most Japanese characters are two bytes, of which windows-1252 has the first for punctuation. */
function isShiftJis(word: Buffer): boolean {
  return /^(?=(?:..)*[\x81-\x9f])(?:[\x81-\x9f\xe0-\xea].){2,}$/s.test(word.toString('latin1'));
}

/** Western text has an accent here and there. In any other script, whole words are bytes above ASCII. */
function isOtherScript(words: readonly string[]): boolean {
  const runs = words.flatMap((word) => word.match(/[^ -~]+/g) ?? []);
  const long = runs.filter((run) => run.length >= 4);
  const areTelling = new Set(long).size > 1 || long.some((run) => run.length >= 8);
  return areTelling && long.join('').length * 2 > runs.join('').length;
}

/** Letters of one script, in the case of a word or a name. */
function wordOf(script: string): RegExp {
  return new RegExp(String.raw`^(?=\p{sc=${script}}+$)(?:\p{Lu}?\p{Ll}+|\p{Lu}+)$`, 'u');
}
