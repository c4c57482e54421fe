export interface Placeholder {
  column: string;
  format?: string;
}

/** Splits `The mean is {fare:$,.2f}.` into its words and its placeholders. `{{` and `}}` are braces. */
export function parseTemplate(text: string): (string | Placeholder)[] {
  return text.split(/(\{\{|\}\}|\{\w+(?::[^{}]+)?\})/).map((piece, index) => {
    if (index % 2 === 0) return piece;
    const [, column, format] = /^\{(\w+)(?::(.+))?\}$/s.exec(piece) ?? [];
    return column === undefined ? piece.charAt(0) : { column, format };
  });
}
