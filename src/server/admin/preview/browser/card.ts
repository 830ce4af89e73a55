/** What drawing a card needs from the phone that shows it. */
export interface Browser {
  variables: Map<string, string>;
  resolve(href: string): URL | undefined;
  /** Runs a WML task: an `a`, `go`, `prev` or `refresh` element. */
  perform(task: Element): void;
}

const SAME_IN_HTML = /^(p|br|b|i|u|em|strong|big|small|table|tr|td|fieldset|optgroup)$/;

/** Substitutes WML variables. In a URL their values are escaped, unless a conversion such as :noesc says otherwise. */
export function substitute(text: string | null, variables: Map<string, string>, inUrl = false): string {
  return (text ?? '').replace(
    /\$(?:\$|(\w+)|\((\w+)(?::(\w+))?\))/g,
    (_, bare?: string, name?: string, conversion?: string) => {
      const variable = bare ?? name;
      if (variable === undefined) return '$';
      const value = variables.get(variable) ?? '';
      return (conversion ? /^e/i.test(conversion) : inUrl) ? encodeURIComponent(value) : value;
    },
  );
}

export function create<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]>,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/** Builds HTML from WML one node at a time, so nothing in a deck can become markup of the preview. */
export function drawChildren(parent: Element, browser: Browser): (Node | string)[] {
  return Array.from(parent.childNodes).flatMap((node) => {
    if (node instanceof Element) return draw(node, browser) ?? [];
    return node instanceof Text ? substitute(node.data, browser.variables) : [];
  });
}

/** A card's own `do` replaces the template's of the same name, and `noop` removes it. */
export function drawSoftKeys(card: Element, browser: Browser): HTMLButtonElement[] {
  const all = [...card.ownerDocument.querySelectorAll('template > do'), ...card.querySelectorAll('do')];
  const byName = new Map(all.map((key) => [key.getAttribute('name') ?? key.getAttribute('type'), key]));
  return [...byName].flatMap(([name, key]) => {
    const task = key.querySelector('go, prev, refresh');
    const label = substitute(key.getAttribute('label') ?? name, browser.variables);
    return task ? [create('button', { onclick: createTaskHandler(task, browser) }, label)] : [];
  });
}

function draw(element: Element, browser: Browser): Node | undefined {
  const { localName } = element;
  const attribute = (name: string): string => substitute(element.getAttribute(name), browser.variables);
  const children = drawChildren(element, browser);
  switch (localName) {
    case 'a':
    case 'anchor': {
      const task = element.querySelector('go, prev, refresh') ?? element;
      return create('a', { href: '#', onclick: createTaskHandler(task, browser) }, ...children);
    }
    case 'img': {
      const url = browser.resolve(attribute('src'));
      return url ? create('img', { src: url.href, alt: attribute('alt') }) : new Text(attribute('alt'));
    }
    case 'input': {
      const input = create('input', { type: attribute('type') === 'password' ? 'password' : 'text' });
      if (/^\d{1,9}$/.test(attribute('maxlength'))) input.maxLength = Number(attribute('maxlength'));
      input.onkeydown = (event) => {
        const task = event.key === 'Enter' ? findEnterTask(element) : undefined;
        if (task) createTaskHandler(task, browser)(event);
      };
      return bindToVariable(input, attribute, browser);
    }
    case 'select':
      return bindToVariable(create('select', {}, ...children), attribute, browser);
    case 'option':
      return create('option', { value: attribute('value') }, ...children);
    default:
      return SAME_IN_HTML.test(localName)
        ? create(localName as 'p', { className: attribute('align') }, ...children)
        : undefined;
  }
}

/** Finds the task that Enter runs in an input: the card's "accept" key, or else the first link after the input. */
function findEnterTask(input: Element): Element | undefined {
  const card = input.closest('card');
  const links = [...(card?.querySelectorAll('input, a, anchor > go, anchor > refresh') ?? [])];
  const next = links.slice(links.indexOf(input)).find(({ localName }) => localName !== 'input');
  return card?.querySelector('do[type=accept] > :is(go, refresh)') ?? next;
}

function bindToVariable(
  field: HTMLInputElement | HTMLSelectElement,
  attribute: (name: string) => string,
  { variables }: Browser,
): Node {
  const name = attribute('name');
  const initial = variables.get(name) ?? attribute('value');
  if (initial) field.value = initial;
  variables.set(name, field.value);
  field.ariaLabel = attribute('title') || name;
  field.oninput = () => variables.set(name, field.value);
  return field;
}

function createTaskHandler(task: Element, browser: Browser): (event: Event) => void {
  return (event) => {
    event.preventDefault();
    browser.perform(task);
  };
}
