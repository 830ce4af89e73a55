import type { Charset } from '../../../engine/output/charset.js';
import { deckUrl } from '../../../engine/output/url.js';
import { escapeDollars, transliterate, type DeckElement } from '../deck.js';
import { findAll, shownText, type HtmlElement } from './html-tree.js';
import { deckElement, type Piece } from './pieces.js';

const BUTTON = /^(submit|image|button|reset)$/;
const SUBMIT = /^(submit|image)$/;
const LONGEST_LABEL = 60;

/** Converts an HTML form to WML. Each field is a variable, and variables outlive a deck, so a form may span several. */
export class Form {
  private readonly variables = new Map<HtmlElement, string>();
  private readonly controls: HtmlElement[];

  /** `action` is the address of the page itself. */
  constructor(
    private readonly form: HtmlElement,
    private readonly action: string,
    private readonly charset: Charset,
    variableFor: (name: string) => string,
  ) {
    this.controls = findControls(form);
    const radios = new Set<string>();
    for (const control of this.controls) {
      const [name, type] = [control.attributes.get('name') ?? '', typeOf(control)];
      const isLaterRadio = type === 'radio' && radios.size === radios.add(name).size;
      if (type !== 'hidden' && !BUTTON.test(type) && type !== 'file' && !isLaterRadio)
        this.variables.set(control, variableFor(name));
    }
  }

  /** A browser submits a form with no button when Enter is pressed, but a phone needs a link for it. */
  missingButton(): Piece[] {
    const needsOne =
      this.variables.size > 0 && !this.controls.some((control) => SUBMIT.test(typeOf(control)));
    return needsOne ? [this.submission('OK')] : [];
  }

  piecesOf(control: HtmlElement): Piece[] {
    const { attributes } = control;
    const [type, name] = [typeOf(control), this.variables.get(control)];
    if (SUBMIT.test(type)) {
      const text = shownText(control).trim() || (attributes.get('value') ?? attributes.get('alt'));
      return [this.submission(text || 'OK', control)];
    }
    if (name === undefined) return [];
    const label = attributes.get('aria-label') ?? attributes.get('placeholder') ?? attributes.get('title');
    const title = label && this.shown(label.slice(0, LONGEST_LABEL));
    if (/^(select|radio|checkbox)$/.test(type)) return this.choices(control, type, name, title);

    const value = control.name === 'textarea' ? shownText(control) : attributes.get('value');
    const maxlength = /^\d+$/.exec(attributes.get('maxlength') ?? '')?.[0];
    const element = deckElement('input', {
      name,
      title,
      type: type === 'password' ? type : undefined,
      value: value || undefined,
      maxlength,
      emptyok: 'true',
    });
    return [{ kind: 'element', element, text: type === 'password' ? '' : (value ?? '') }];
  }

  private choices(control: HtmlElement, type: string, name: string, title?: string): Piece[] {
    const isAlike = (other: HtmlElement): boolean =>
      typeOf(other) === type && other.attributes.get('name') === control.attributes.get('name');
    const inputs = type === 'radio' ? this.controls.filter(isAlike) : [control];
    const sources = type === 'select' ? findAll(control, 'option') : inputs;
    const options = sources.map((source) => {
      const text = shownText(source).replace(/\s+/g, ' ').trim();
      const value = source.attributes.get('value') ?? (type === 'select' ? text : 'on');
      return {
        text: type === 'select' ? text : value,
        value,
        isChosen: source.attributes.has('selected') || source.attributes.has('checked'),
      };
    });
    const multiple = type === 'checkbox' || control.attributes.has('multiple') ? 'true' : undefined;
    const value = options.flatMap((option) => (option.isChosen ? option.value : [])).join(';') || undefined;
    const select = deckElement('select', { name, title, value, multiple });
    return options.map(({ text, value: own }) => ({
      kind: 'option',
      select,
      text,
      element: deckElement('option', { value: own }, this.shown(text)),
    }));
  }

  private submission(label: string, button?: HtmlElement): Piece {
    const { attributes } = this.form;
    const fields = this.controls.flatMap((control): DeckElement | [] => {
      const name = control.attributes.get('name');
      if (!name || control.attributes.has('disabled')) return [];
      const variable = this.variables.get(control);
      if (!variable && typeOf(control) !== 'hidden' && control !== button) return [];
      const source = variable ? `$(${variable})` : escapeDollars(control.attributes.get('value') ?? '');
      return deckElement('postfield', { name, value: { source } });
    });
    const method = attributes.get('method')?.toLowerCase() === 'post' ? 'post' : undefined;
    const action = attributes.get('action')?.trim() || this.action;
    // With GET, a browser puts the fields in place of the query.
    const href = deckUrl(method ? action : action.replace(/[?#].*/s, '') || this.action.replace(/\?.*/s, ''));
    const text = label.replace(/\s+/g, ' ');
    const go = deckElement('go', { href, method }, ...fields);
    return { kind: 'element', text, element: deckElement('anchor', {}, this.shown(text), go) };
  }

  private shown(text: string): string {
    return transliterate(text, this.charset);
  }
}

export function isControl(element: HtmlElement): boolean {
  return (
    /^(input|select|textarea)$/.test(element.name) ||
    (element.name === 'button' && typeOf(element) === 'submit')
  );
}

function findControls({ children }: HtmlElement): HtmlElement[] {
  return children.flatMap((child) =>
    typeof child === 'string' ? [] : isControl(child) ? [child] : findControls(child),
  );
}

function typeOf({ name, attributes }: HtmlElement): string {
  if (name !== 'input' && name !== 'button') return name;
  return attributes.get('type')?.toLowerCase() ?? (name === 'button' ? 'submit' : 'text');
}
