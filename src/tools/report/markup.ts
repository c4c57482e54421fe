/** HTML that is safe to emit as it is. Only the report's own words may be given to the constructor. */
export class Markup {
  constructor(readonly html: string) {}
}

export type Content = Markup | string | number | false | undefined | readonly Content[];

/** An HTML template in which every value is escaped, unless it is already markup. */
export function markup(strings: TemplateStringsArray, ...values: Content[]): Markup {
  return new Markup(
    strings.map((text, index) => text.replace(/\n\s+/g, '\n') + toHtml(values[index])).join(''),
  );
}

function toHtml(content: Content): string {
  if (content instanceof Markup) return content.html;
  if (content === false || content === undefined) return '';
  if (typeof content === 'object') return content.map(toHtml).join('');
  return String(content).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** Data for the page's script. No `<` is left in it, so no value can end the element. */
export function jsonScript(value: unknown): Markup {
  return new Markup(
    `<script type="application/json">${JSON.stringify(value).replaceAll('<', '\\u003c')}</script>`,
  );
}
