import { format as formatter } from 'd3-format';

export type PickerValue = string | number | boolean | null;

export interface PickerData {
  columns: string[];
  rows: PickerValue[][];
  choose: string[];
  /** A new column to the one that the quantity multiplies. */
  totals: Record<string, string>;
  shown: string[];
  /** For each numeric column. */
  formats: Record<string, string>;
}

type Row = Record<string, PickerValue>;

export function startPicker(picker: Element): void {
  const data = JSON.parse(picker.querySelector('script')?.textContent ?? '') as PickerData;
  const all = data.rows.map((cells): Row =>
    Object.fromEntries(data.columns.map((name, at) => [name, cells[at] ?? null])),
  );
  const menus = [...picker.querySelectorAll('select')];
  const input = picker.querySelector('input');

  const text = (row: Row | undefined, name: string, format?: string): string => {
    const value = row?.[name] ?? '–';
    if (typeof value === 'number') return formatter(format || (data.formats[name] ?? ','))(value);
    if (typeof value === 'boolean') return value ? 'Yes' : 'No';
    return value;
  };

  function update(): void {
    const quantity = input?.validity.valid === false ? null : (input?.valueAsNumber ?? 1);
    const rows = narrow(all, menus, data.choose).map((row): Row => {
      const totals = Object.entries(data.totals).map(([name, of]) => {
        const value = row[of];
        return [name, typeof value === 'number' && quantity !== null ? value * quantity : null] as const;
      });
      return { ...row, quantity, ...Object.fromEntries(totals) };
    });

    const body = picker.querySelector('tbody');
    body?.replaceChildren();
    picker.querySelector('[aria-sort]')?.removeAttribute('aria-sort');
    for (const row of rows) {
      const line = body?.insertRow();
      for (const name of data.shown) {
        const cell = line?.insertCell();
        if (!cell) continue;
        cell.textContent = text(row, name);
        if (Object.hasOwn(data.formats, name)) cell.className = 'n';
        if (cell.className || row[name] === null) cell.dataset.value = String(row[name] ?? '');
      }
    }

    const isSet = (name: string): boolean => (rows[0]?.[name] ?? false) !== false;
    for (const sentence of picker.querySelectorAll<HTMLElement>('[data-conditions]')) {
      const [when, unless] = JSON.parse(sentence.dataset.conditions ?? '') as [string[], string[]];
      sentence.hidden = !when.every(isSet) || unless.some(isSet);
    }
    for (const slot of picker.querySelectorAll<HTMLElement>('[data-column]')) {
      slot.textContent = text(rows[0], slot.dataset.column ?? '', slot.dataset.format);
    }
  }

  picker.addEventListener('input', update);
  picker.addEventListener('submit', (event) => event.preventDefault());
  picker.querySelector('.table .cut')?.remove();
  menus.forEach((menu, index) => menu.replaceChildren(option(String(all[0]?.[data.choose[index] ?? '']))));
  update();
}

/** Each menu offers only what the menus before it leave, so no choice comes up empty. */
function narrow(all: Row[], menus: HTMLSelectElement[], names: string[]): Row[] {
  return menus.reduce((rows, menu, index) => {
    const valueOf = (row: Row): string => String(row[names[index] ?? '']);
    const values = [...new Set(rows.map(valueOf))];
    const chosen = values.includes(menu.value) ? menu.value : (values[0] ?? '');
    values.sort(new Intl.Collator('en', { numeric: true }).compare);
    const isSame =
      values.length === menu.length && values.every((value, at) => menu.options[at]?.value === value);
    if (!isSame) menu.replaceChildren(...values.map(option));
    menu.value = chosen;
    return rows.filter((row) => valueOf(row) === chosen);
  }, all);
}

function option(value: string): HTMLOptionElement {
  return new Option(value, value);
}
