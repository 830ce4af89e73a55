// Keeps the owner's edits in the page's query, and updates the page in place so that the focus stays where it is.
type Control = HTMLInputElement | HTMLSelectElement;

/** The debounce delay, so that typing or moving through a menu with the arrow keys makes only one request. */
const PAUSE_MS = 250;

const form = document.getElementById('form');
let edits = new URLSearchParams(location.search);
let timer: number | undefined;
let request: AbortController | undefined;

function report(text: string): void {
  document.getElementById('status')?.replaceChildren(text);
}

function recordEdit(control: Control): void {
  const { name, type, value } = control;
  // Another list has other fields, so only the edits that apply to the whole document are kept.
  if (name === 'item')
    edits = new URLSearchParams([...edits].filter(([kept]) => /^(catalog|heading|hide|show)\b/.test(kept)));
  const isOn = control instanceof HTMLInputElement && control.checked !== name.startsWith('hide.');
  // Move the edit to the end of the query: if two fields have the same role, the server uses the last.
  edits.delete(name);
  edits.append(name, type === 'checkbox' ? (isOn ? 'on' : 'off') : value);
  history.replaceState(null, '', `?${edits.toString()}`);
  request?.abort();
  clearTimeout(timer);
  timer = setTimeout(() => void refresh(), type === 'checkbox' ? 0 : PAUSE_MS);
  document.body.classList.add('busy');
  report('Updating…');
}

async function refresh(): Promise<void> {
  const { signal } = (request = new AbortController());
  try {
    const response = await fetch(`?${edits.toString()}`, { signal });
    const newer = new DOMParser().parseFromString(await response.text(), 'text/html');
    if (!newer.getElementById('form'))
      throw new Error(
        newer.getElementById('problem')?.textContent ?? `The server answered ${response.status}.`,
      );
    copyForm(newer);
    await Promise.all(Array.from(document.querySelectorAll('iframe'), (frame) => loadPreview(frame, newer)));
    if (!signal.aborted) report('Previews updated');
  } catch (error) {
    if (!signal.aborted) report(`Not updated: ${(error as Error).message}`);
  }
  if (!signal.aborted) document.body.classList.remove('busy');
}

function copyForm(newer: Document): void {
  const focused = document.activeElement;
  for (const old of document.querySelectorAll<HTMLElement>('[data-rows]')) {
    const section = newer.getElementById(old.id);
    if (section && section.dataset.rows !== old.dataset.rows) old.replaceWith(section.cloneNode(true));
  }
  for (const old of document.querySelectorAll('[data-part]')) {
    const part = newer.getElementById(old.id);
    if (part && part.innerHTML !== old.innerHTML) old.replaceWith(part.cloneNode(true));
  }
  for (const old of form?.querySelectorAll<Control>('input, select') ?? []) {
    const control = newer.getElementById(old.id) as Control | null;
    if (control) copyControl(control, old);
  }
  if (focused?.id && !focused.isConnected) document.getElementById(focused.id)?.focus();
}

function copyControl(from: Control, to: Control): void {
  to.disabled = from.disabled;
  to.name = from.name;
  // Only the key's options are replaced. Those of "Main list" would be reordered while the user moves through them.
  if (to.id === 'key' && to.innerHTML !== from.innerHTML) to.innerHTML = from.innerHTML;
  if (to instanceof HTMLInputElement && to.type === 'checkbox')
    to.checked = (from as HTMLInputElement).checked;
  else if (to.value !== from.value && (to.type !== 'text' || to !== document.activeElement))
    to.value = from.value;
}

/** Loads the newer page's preview, and keeps the frame's scroll position and the window's history. */
async function loadPreview(frame: HTMLIFrameElement, newer: Document): Promise<void> {
  const source = newer.getElementById(frame.id)?.getAttribute('src');
  const scrolled = frame.contentDocument?.documentElement.scrollTop ?? 0;
  await new Promise((loaded) => {
    frame.addEventListener('load', loaded, { once: true });
    frame.contentWindow?.location.replace(new URL(source ?? '', location.href));
  });
  frame.contentDocument?.documentElement.scrollTo(0, scrolled);
}

form?.addEventListener('input', ({ target }) => {
  recordEdit(target as Control);
});

document.getElementById('keep')?.addEventListener('click', ({ target }) => {
  const code = document.getElementById('code');
  if ((target as Element).id !== 'copy' || !code) return;
  getSelection()?.selectAllChildren(code);
  navigator.clipboard.writeText(code.textContent).then(
    () => {
      report('Copied');
    },
    () => {
      report('The text is selected; copy it with the keyboard');
    },
  );
});

export {};
