const collator = new Intl.Collator('en', { numeric: true });

function valueOf(cell: HTMLTableCellElement | undefined): string {
  return cell?.dataset.value ?? cell?.textContent ?? '';
}

function sortBy(table: HTMLTableElement, header: HTMLTableCellElement): void {
  const sign = header.getAttribute('aria-sort') === 'ascending' ? -1 : 1;
  table.querySelector('[aria-sort]')?.removeAttribute('aria-sort');
  header.setAttribute('aria-sort', sign > 0 ? 'ascending' : 'descending');
  const body = table.tBodies[0];
  const rows = [...(body?.rows ?? [])].sort((one, other) => {
    const a = valueOf(one.cells[header.cellIndex]);
    const b = valueOf(other.cells[header.cellIndex]);
    if (a === '' || b === '') return Number(a === '') - Number(b === '');
    return sign * ((header.classList.contains('n') && Number(a) - Number(b)) || collator.compare(a, b));
  });
  body?.append(...rows);
}

function csvField(cell: HTMLTableCellElement): string {
  const value = valueOf(cell);
  if (cell.dataset.value !== undefined && Number.isFinite(Number(value))) return value;
  // A spreadsheet would run such text as a formula.
  const inert = /^([\t\r\n]|\s*[=+\-@＝＋－＠])/.test(value) ? `'${value}` : value;
  return `"${inert.replaceAll('"', '""')}"`;
}

function download(table: HTMLTableElement): void {
  const lines = [...table.rows].map((row) => `${[...row.cells].map(csvField).join(',')}\r\n`);
  const caption = table.closest('figure')?.querySelectorAll('figcaption :is(h4, .badge)') ?? [];
  const words = [...caption].flatMap(
    ({ textContent }) => textContent.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [],
  );
  const link = document.createElement('a');
  // Without the byte-order mark Excel does not read it as UTF-8.
  link.href = URL.createObjectURL(new Blob(['\uFEFF', ...lines], { type: 'text/csv' }));
  link.download = `${words.join('-').slice(0, 100) || 'table'}.csv`;
  link.click();
}

function button(text: string, onClick: () => void): HTMLButtonElement {
  const element = Object.assign(document.createElement('button'), { type: 'button', textContent: text });
  element.addEventListener('click', onClick);
  return element;
}

/** Makes a table sortable, and offers it as a file. */
export function startTable(table: HTMLTableElement): void {
  for (const header of table.querySelectorAll('th')) {
    header.replaceChildren(button(header.textContent, () => sortBy(table, header)));
  }
  table.closest('.table')?.append(button('Download CSV', () => download(table)));
}
