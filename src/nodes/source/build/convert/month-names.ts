/** Each month's names and abbreviations in English, German, French, Spanish, Portuguese, Italian, Dutch and Scandinavian. */
const MONTHS = [
  'jan january januar jän jänner janv janvier ene enero janeiro gen gennaio januari',
  'feb february februar févr fév février febrero fev fevereiro febbraio februari',
  'mar march mär mrz märz mars marzo março mrt maart marts',
  'apr april avr avril abr abril aprile',
  'may mai mayo maio mag maggio mei maj',
  'jun june juni juin junio junho giu giugno',
  'jul july juli juil juillet julio julho lug luglio',
  'aug august août ago agosto augustus augusti',
  'sep sept september septembre septiembre set setembro settembre',
  'oct october okt oktober octobre octubre out outubro ott ottobre',
  'nov november novembre noviembre novembro',
  'dec december dez dezember déc décembre dic diciembre dezembro dicembre des desember',
];

/** A name in lower case, and its month's number. */
export function monthNames(): [string, string][] {
  return MONTHS.flatMap((names, at) =>
    names.split(' ').map((name): [string, string] => [name, String(at + 1)]),
  );
}
