/** Text that is already HTML. Only `html` and `trusted` make it. */
export interface Markup {
  readonly html: string;
}

type Value = Markup | string | number | readonly Value[];

/** A template in which every value is escaped, unless it is markup itself. */
export function html(strings: TemplateStringsArray, ...values: Value[]): Markup {
  return { html: String.raw({ raw: strings }, ...values.map(render)) };
}

/**
 * Marks text as HTML without escaping it. Use it for our own style sheet, never for a user's text.
 */
export function trusted(markup: string): Markup {
  return { html: markup };
}

function render(value: Value): string {
  if (typeof value === 'number') return String(Number(value.toFixed(1)));
  if (typeof value === 'string') return value.replace(/[&<>"']/g, (c) => `&#${c.charCodeAt(0)};`);
  return 'html' in value ? value.html : value.map(render).join('');
}
