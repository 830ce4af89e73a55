// The HTML of the fields page. After an edit, its script fetches it again, and updates the controls and each [data-part].
import { basename } from 'node:path';
import { POSITION } from '../../../catalog/index/keys.js';
import { escapeXml } from '../../../engine/xml/text.js';
import { encodePath } from '../../../sources/files/site-url.js';
import { ROLES } from './edits.js';
import type { Review, Row } from './review.js';

/** `review` is a message if the catalog could not be read. */
export function writeFieldsPage(
  catalogs: string[],
  catalog: string | undefined,
  review?: Review | string,
): string {
  const paths = [...new Set([...catalogs, catalog ?? []].flat())];
  const chooser = `<form action="fields"><label for="catalog">Catalog</label>
<select id="catalog" name="catalog">${writeOptions(
    paths.map((path) => [path, path]),
    catalog,
  )}</select> <button>Open</button></form>`;
  const absence = `The built-in view does not show ${catalog ?? 'any local catalog of this site'}, so there are no fields to correct.`;
  return `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="UTF-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeXml(catalog ? `Fields of ${catalog}` : 'Fields')} · Trifold</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="fields/fields.css">
<script type="module" src="fields/fields.js"></script>
</head>
<body>
<header>
<h1>Fields${paths.length === 1 ? ` <span>${escapeXml(catalog ?? '')}</span>` : ''}</h1>
${paths.length > 1 ? chooser : ''}
<p id="status" role="status"></p>
${typeof review === 'object' ? '<nav aria-label="On this page"><a href="#previews">Previews</a> <a class="button" href="#keep">Keep the changes</a></nav>' : ''}
</header>
<main>${typeof review === 'object' ? writeReview(catalog ?? '', review) : `<p id="problem" class="card">${escapeXml(review ?? absence)}</p>`}</main>
</body>
</html>`;
}

function writeReview(catalog: string, review: Review): string {
  const path = escapeXml(`${review.draft}/${encodePath(catalog)}`);
  const writePreview = (id: string, title: string, route: string): string =>
    `<div class="preview"><h2>${title}</h2><div class="frame"><iframe id="${id}" title="${title}" src="fields/${route}/${path}"></iframe></div></div>`;
  return `
<div id="form">
<noscript><p class="card">Making changes here needs JavaScript.</p></noscript>
<p class="hint">This is how the built-in view reads the catalog. Your changes show only in the previews, until you keep them.</p>
${writeCatalog(review)}
${writeFields(review)}
${writeOthers(review)}
</div>
<section id="previews" aria-label="Previews" tabindex="-1">
${writePreview('list-page', 'The list', 'draft')}
${writePreview('item-page', 'An item', 'first-item')}
</section>
<section id="keep" class="card" aria-labelledby="keep-name" tabindex="-1">
<h2 id="keep-name">Keep the changes</h2>
<ol id="steps" data-part>${writeSteps(review)}</ol>
<p class="hint">This page writes no file. Its address holds your changes, so you can bookmark it, or <a href="fields?catalog=${escapeXml(encodeURIComponent(catalog))}">discard them</a>.</p>
</section>`;
}

function writeCatalog({ format, lists, rule, heading, rows }: Review): string {
  const items = lists.map(({ item, count }): Choice => [
    item,
    `${withoutNamespaces(item)} (${count.toLocaleString('en')})`,
  ]);
  const fields = new Set([...rows.map(({ field }) => field), rule.key ?? POSITION, POSITION]);
  const keys = Array.from(fields, (field): Choice => [
    field,
    field === POSITION ? 'Its position in the file' : nameField(field, rows),
  ]);
  const missing = rows.flatMap(({ field, state }) => (state === 'public' ? [] : field));
  return `<section class="card" aria-labelledby="catalog-name">
<h2 id="catalog-name">Catalog${format ? ` <span class="tag">${escapeXml(format)}</span>` : ''}</h2>
<div class="settings">
<p><label for="heading">Heading</label><input id="heading" name="heading" value="${escapeXml(heading)}" autocomplete="off"></p>
<p><label for="item">Main list</label><select id="item" name="item">${writeOptions(rule.item ? items : [['', 'None'], ...items], rule.item)}</select></p>
<p><label for="key">Key, for an item's address</label><select id="key" name="key">${writeOptions(keys, rule.key, missing)}</select></p>
</div>
</section>`;
}

function writeFields(review: Review): string {
  const { rows, rule, isFeed, lists } = review;
  const hint = isFeed
    ? 'This catalog has the layout of a feed or a sitemap. A fact, a price or a filter turns it into an ordinary list.'
    : "Facts are shown in the list, and details only on an item's own page.";
  const table = `<p class="hint">${hint}</p>
<div class="columns" aria-hidden="true"><span>Field</span><span>Role</span><span>Label</span><span>Filter</span><span>Public</span></div>
${rows.map((row, n) => writeRow(row, `field-${n}`, nameField(row.field, rows), row.field === rule.key)).join('\n')}`;
  const none = `<p class="hint">The view finds no items, and shows the document as an outline.${lists.length ? ' Choose a main list above.' : ''}</p>`;
  const identity = escapeXml(rows.map(({ field }) => field).join(' '));
  return `<section id="fields" class="card" aria-labelledby="fields-name" data-rows="${identity}">
<h2 id="fields-name">Fields</h2>
${rows.length ? table : none}
</section>`;
}

/** A field is shown with its namespaces only if it would otherwise look like another. */
function nameField(field: string, rows: Row[]): string {
  const short = withoutNamespaces(field);
  if (field === '.') return "The item's own text";
  return rows.some((row) => row.field !== field && withoutNamespaces(row.field) === short) ? field : short;
}

function withoutNamespaces(field: string): string {
  return field.replace(/\{[^}]*\}/g, '');
}

function writeRow(row: Row, id: string, name: string, isKey: boolean): string {
  const { samples, label, role, isFilter, state, toggle } = row;
  const field = escapeXml(row.field);
  const disabled = state === 'public' ? '' : ' disabled';
  const writeControl = (kind: string, title: string, control: (attributes: string) => string): string =>
    `<label class="${kind}"><span>${title}<i> of ${escapeXml(name)}</i></span>${control(`id="${id}-${kind}" aria-describedby="${id}-note"`)}</label>`;
  return `<div class="row">
<div class="about"><b>${escapeXml(name)}</b><span id="${id}-key" data-part>${isKey ? ' <span class="tag">Key</span>' : ''}</span></div>
${writeControl('role', 'Role', (own) => `<select ${own} name="role.${field}"${disabled}>${writeOptions(Object.entries(ROLES), role)}</select>`)}
${writeControl('label', 'Label', (own) => `<input ${own} name="label.${field}" value="${escapeXml(label)}" autocomplete="off"${disabled}>`)}
${writeControl('filter', 'Filter', (own) => `<input ${own} type="checkbox" name="filter.${field}"${isFilter ? ' checked' : ''}${disabled}>`)}
${writeControl('public', 'Public', (own) => writePublicBox(own, toggle, state === 'public'))}
<p class="samples">${samples.map((sample) => `<span>${escapeXml(sample)}</span>`).join('')}</p>
<p class="note" id="${id}-note" data-part>${writeNote(row)}</p>
</div>`;
}

function writePublicBox(attributes: string, toggle: Row['toggle'], isPublic: boolean): string {
  const edit = toggle ? `name="${toggle.list}.${escapeXml(toggle.name)}"` : 'disabled';
  return `<input ${attributes} type="checkbox" ${edit}${isPublic ? ' checked' : ''}>`;
}

function writeNote({ state, reason, toggle, role, actualRole, isUnused, presence }: Row): string {
  const warn = (text: string): string => `<strong>${escapeXml(text)}</strong>`;
  if (state === 'hidden')
    return warn(
      toggle
        ? 'Hidden: it never leaves the server.'
        : 'Hidden with another field of this name, or by another setting.',
    );
  if (state === 'private')
    return warn(
      reason ? `Left out as private: ${reason}.` : 'Left out with the private content listed below.',
    );
  if (reason) return warn(`Public, although it looks private: ${reason}.`);
  if (role !== actualRole) return warn('It stays the title until another field has that role.');
  if (isUnused && role === 'detail')
    return 'In this format, the pages leave it out unless you give it a role.';
  return presence < 0.95 ? `About ${Math.max(1, Math.round(100 * presence))}% of the items have it.` : '';
}

function writeOthers({ others }: Review): string {
  const boxes = others.map(
    ({ name, reason, isPublic }, n) =>
      `<li><label>${writePublicBox(`id="other-${n}"`, { list: 'show', name }, isPublic)} Publish <b>${escapeXml(name)}</b>${reason ? ` <span class="hint">(${escapeXml(reason)})</span>` : ''}</label></li>`,
  );
  const identity = escapeXml(others.map(({ name }) => name).join(' '));
  return `<section id="others" class="card" aria-labelledby="others-name" data-rows="${identity}"${others.length ? '' : ' hidden'}>
<h2 id="others-name">Other content that looks private</h2>
<ul>${boxes.join('')}</ul>
</section>`;
}

function writeSteps({ keep, labels }: Review): string {
  // A browser would break a line inside a flag, after one of its hyphens.
  const code = escapeXml(keep.code).replace(/(?<= )--[\w-]+/g, '<span>$&</span>');
  const last = `<li><p>${escapeXml(keep.step)}</p><pre id="code">${code}</pre><button id="copy" type="button">Copy</button></li>`;
  if (!labels) return last;
  const address = `data:application/json,${encodeURIComponent(`${JSON.stringify(labels.vocabulary, null, 2)}\n`)}`;
  const name = escapeXml(basename(labels.path));
  return `<li><p>Save your labels as <code>${escapeXml(labels.path)}</code>${labels.replaces < 0 ? '' : ', in place of the old file'}.</p>
<a id="download" class="button" download="${name}" href="${escapeXml(address)}">Download ${name}</a></li>${last}`;
}

type Choice = [value: string, title: string];

function writeOptions(choices: Choice[], chosen?: string, disabled: string[] = []): string {
  const writeState = (value: string): string =>
    value === chosen ? ' selected' : disabled.includes(value) ? ' disabled' : '';
  return choices
    .map(
      ([value, title]) =>
        `<option value="${escapeXml(value)}"${writeState(value)}>${escapeXml(title)}</option>`,
    )
    .join('');
}
