import { create, drawChildren, drawSoftKeys, substitute, type Browser } from './card.js';

interface Network {
  /** Returns the URL to use for a link, or undefined if the link must not be followed. */
  allow(url: URL): URL | undefined;
  fetch(url: URL): Promise<Response>;
}

/** A small WML browser: cards, links, soft keys, inputs, variables and history. */
export class Phone implements Browser {
  readonly variables = new Map<string, string>();
  private readonly history: URL[] = [];

  constructor(
    private readonly handset: HTMLElement,
    private readonly network: Network,
  ) {}

  resolve(href: string): URL | undefined {
    const base = this.history.at(-1);
    return URL.canParse(href, base) ? this.network.allow(new URL(href, base)) : undefined;
  }

  perform(task: Element): void {
    const readFields = (selector: string): [string, string][] =>
      Array.from(task.querySelectorAll(selector), (field) => [
        substitute(field.getAttribute('name'), this.variables),
        substitute(field.getAttribute('value'), this.variables),
      ]);
    for (const [name, value] of readFields('setvar')) this.variables.set(name, value);

    if (!task.hasAttribute('href')) {
      if (task.localName === 'prev' && this.history.length > 1) this.history.pop();
      void this.reload();
      return;
    }
    const url = this.resolve(substitute(task.getAttribute('href'), this.variables, true));
    for (const [name, value] of readFields('postfield')) url?.searchParams.append(name, value);
    if (url) void this.open(url);
    else this.showNotice('This link leaves the site.', false);
  }

  open(url: URL): Promise<void> {
    this.history.push(url);
    return this.reload();
  }

  private async reload(): Promise<void> {
    const url = this.history.at(-1);
    if (!url) return;
    const response = await this.network.fetch(url).catch(() => undefined);
    const deck = response && (await readDeck(response).catch(() => undefined));
    if (url !== this.history.at(-1)) return;
    // A deck's links are relative to where it came from, and not to the address that was asked for.
    const moved = response?.redirected ? this.network.allow(new URL(url.hash, response.url)) : undefined;
    if (moved) this.history.splice(-1, 1, moved);
    const cards = [...(deck?.querySelectorAll('card') ?? [])];
    const card = cards.find(({ id }) => `#${id}` === url.hash) ?? cards[0];
    if (card)
      this.show(
        substitute(card.getAttribute('title'), this.variables),
        drawChildren(card, this),
        drawSoftKeys(card, this),
      );
    else this.showNotice('This address gave no WML deck.', true);
  }

  private showNotice(notice: string, isInHistory: boolean): void {
    const onclick = (): void => {
      if (isInHistory && this.history.length > 1) this.history.pop();
      void this.reload();
    };
    this.show('', [notice], [create('button', { onclick }, 'Back')]);
  }

  private show(title: string, content: (Node | string)[], keys: Node[]): void {
    this.handset.replaceChildren(
      create('div', { className: 'title' }, title),
      create('div', { className: 'screen', tabIndex: 0 }, ...content),
      create('div', { className: 'keys' }, ...keys),
    );
  }
}

async function readDeck(response: Response): Promise<Document | undefined> {
  const type = response.headers.get('content-type') ?? '';
  if (!type.startsWith('text/vnd.wap.wml')) return undefined;
  const text = new TextDecoder(/charset=([\w-]+)/.exec(type)?.[1]).decode(await response.arrayBuffer());
  return new DOMParser().parseFromString(text, 'application/xml');
}
