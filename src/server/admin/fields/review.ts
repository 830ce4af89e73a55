// Works out what the fields page shows: how the view reads a catalog once the owner's edits are applied.
import { fieldOfPair } from '../../../catalog/fields.js';
import type { Guess } from '../../../catalog/guess/catalog.js';
import { pickItemRule, type ItemRule } from '../../../catalog/index/item-index.js';
import { collectLabels } from '../../../catalog/labels.js';
import type { Survey, SurveyedField } from '../../../catalog/survey.js';
import { chooseHeading } from '../../../catalog/view/parameters.js';
import { publicError } from '../../../engine/errors.js';
import { Tree } from '../../../engine/xml/tree.js';
import { encodePath } from '../../../sources/files/site-url.js';
import { isView } from '../../../stylesheets/choose/choice.js';
import { askAsBrowser } from '../../ask.js';
import { planFor } from '../../handle.js';
import type { Context } from '../../http/context.js';
import type { Plan } from '../../plan.js';
import { createSmallCache } from '../../site/cache.js';
import { REASONS } from '../../site/excerpts.js';
import { makeDocumentKey, type LoadedDocument } from '../../site/loaded-document.js';
import type { Site } from '../../site/site.js';
import type { Drafts } from './drafts.js';
import {
  applyEdits,
  findRole,
  listNames,
  toComparable,
  switchMainList,
  type Edits,
  type Role,
  type Settings,
} from './edits.js';
import { buildLabelFile, findSettingsLocation, type LabelFile } from './settings-location.js';

export interface Review extends Omit<Survey, 'fields'> {
  /** The id of the draft that serves the previews. */
  draft: string;
  /** The settings in effect, with the view's guesses. */
  rule: ItemRule;
  heading: string;
  isFeed: boolean;
  rows: Row[];
  /** Private content other than the items' fields, such as a list of customers, or drafts. */
  others: { name: string; reason?: string; isPublic: boolean }[];
  keep: { step: string; code: string };
  labels?: LabelFile;
}

export interface Row extends SurveyedField {
  label: string;
  role: Role;
  /** The role that the view gives the field. It differs from `role` if the owner's choice could not be applied. */
  actualRole: Role;
  isFilter: boolean;
  state: 'public' | 'private' | 'hidden';
  /** Why the view considers the field private. */
  reason?: string;
  /** The edit that makes it public or not. Undefined if that depends on another field or setting. */
  toggle?: { list: 'show' | 'hide'; name: string };
}

/** A catalog as one site reads it. */
interface LoadedCatalog {
  /** Without the hidden fields. */
  catalog: LoadedDocument;
  /** Without the private ones either. */
  visible: LoadedDocument;
  guess: Guess;
}

/** Returns undefined unless the built-in view shows the document at this path. */
export async function planView(site: Site, path: string): Promise<Plan | undefined> {
  const plan = await planFor(site, askAsBrowser(encodePath(path)));
  return plan && isView(plan.choice) ? plan : undefined;
}

export class Reviewer {
  private readonly surveys = createSmallCache<Survey>();

  constructor(
    private readonly context: Context,
    private readonly drafts: Drafts,
    private readonly command: string,
  ) {}

  /** Returns undefined unless the built-in view shows the document at this path. */
  async review(path: string, edits: Edits): Promise<Review | undefined> {
    const { site } = this.context;
    const plan = await planView(site, path);
    if (!plan?.prolog) return undefined;
    const config = this.context.config.current();
    const location = findSettingsLocation(site, config, plan.prolog, plan.source.route?.route, this.command);
    const read = (settings: Settings): Promise<LoadedCatalog> =>
      readCatalog(this.drafts.open(location.apply(settings)).site, path);

    const running = await read(location.stated);
    const stated = switchMainList(
      location.stated,
      edits.item === running.guess.kinds[0].rule.item ? undefined : edits.item,
    );
    const before = await read(stated);
    const edited = applyEdits(stated, before.guess.kinds[0].rule, edits, !before.guess.format);
    const settings = hideExposed(edited, before, await read(edited), edits);
    const unstated =
      stated.item === undefined ? running : await read({ ...location.stated, item: undefined });
    const [survey, after] = await Promise.all([this.survey(before, unstated), read(settings)]);

    const captions = new Map(survey.fields.map(({ field, caption }) => [field, caption]));
    const renamed = [...edits.labels].map(
      ([field, label]) => [field, label === captions.get(field) ? '' : label] as const,
    );
    const labels = buildLabelFile(site, config, plan.prolog, new Map(renamed));
    const draft = this.drafts.open(location.apply(settings), labels);
    const given = collectLabels(draft.site.config.current().vocabularies ?? [], plan.prolog.rootName);
    const [kind] = after.guess.kinds;
    const checkVisibility = createVisibilityCheck(before, after, settings);
    const rows = survey.fields.map((field): Row => {
      const [actualRole, visibility] = [findRole(kind.rule, field), checkVisibility(field)];
      const asked = edits.roles.get(field.field) as Role | undefined;
      return {
        ...field,
        ...visibility,
        label: given.get(field.field) ?? field.caption,
        role: asked && actualRole === 'title' ? asked : actualRole,
        actualRole,
        isFilter: [field.field, ...field.aliases].some((one) => kind.rule.filter?.includes(one)),
      };
    });
    const leftOut = [...(before.visible.leftOut ?? []), ...(after.visible.leftOut ?? [])];
    const names = new Set([...leftOut.map(({ name }) => fieldOfPair(name)), ...(stated.show ?? [])]);
    for (const { toggle } of rows) if (toggle?.list === 'show') names.delete(toggle.name);
    return {
      ...survey,
      draft: draft.id,
      rule: kind.rule,
      heading: chooseHeading(after.visible.name, { guess: after.guess, kind }),
      isFeed: after.guess.format !== undefined,
      rows,
      others: Array.from(names, (name) => {
        const reason = leftOut.find((one) => fieldOfPair(one.name) === name)?.reason;
        const isPublic = !after.visible.leftOut?.some((one) => fieldOfPair(one.name) === name);
        return { name, reason: reason && REASONS[reason], isPublic };
      }),
      keep: location.write(settings, labels),
      labels,
    };
  }

  private survey({ catalog, visible, guess }: LoadedCatalog, unstated: LoadedCatalog): Promise<Survey> {
    const { scheduler, config } = this.context.site;
    const { version, vocabularies = [] } = config.current();
    const [tree, main] = [catalog.cutFrom?.whole ?? catalog.tree, guess.kinds[0]];
    const job = { name: catalog.name, tree, main, kinds: unstated.guess.kinds, vocabularies };
    return this.surveys.get(makeDocumentKey(visible, main.rule, version), (dependencies) =>
      scheduler.run('survey', job, dependencies),
    );
  }
}

/** Loads a catalog and guesses its roles just as a request does, so that the preview finds the results in the cache. */
async function readCatalog(site: Site, path: string): Promise<LoadedCatalog> {
  const plan = await planView(site, path);
  const catalog = plan && (await site.renderer.loadDocument(plan));
  if (!catalog || !('tree' in catalog))
    throw publicError('not-found', 'With these settings, the built-in view would not show this document.');
  const rule = pickItemRule(plan.choice.rule ?? {});
  const visible = await site.documents.excerpts.withoutPrivate(catalog, rule);
  return { catalog, visible, guess: await site.documents.lists.guess(visible, rule) };
}

/** Naming a field in a rule publishes every private field of that name, so those that the owner did not choose are hidden. */
function hideExposed(
  settings: Settings,
  before: LoadedCatalog,
  after: LoadedCatalog,
  edits: Edits,
): Settings {
  const { hide = [], show = [] } = settings;
  const exposed = (before.visible.leftOut ?? [])
    .filter(({ name }) => !after.visible.leftOut?.some((one) => one.name === name))
    .map(({ name }) => fieldOfPair(name))
    .filter((name) => !show.includes(name) && !hide.includes(name) && edits.hide.get(name) !== false);
  return exposed.length ? { ...settings, hide: [...hide, ...exposed] } : settings;
}

/** Returns a function that tells whether a field is public. It looks at what was removed, since one name may hide several fields. */
function createVisibilityCheck(
  before: LoadedCatalog,
  after: LoadedCatalog,
  { hide = [] }: Settings,
): (field: SurveyedField) => Pick<Row, 'state' | 'reason' | 'toggle'> {
  const [isHidden, isMissing] = [createRemovalTest(after.catalog), createRemovalTest(after.visible)];
  const [wasHidden, wasMissing] = [createRemovalTest(before.catalog), createRemovalTest(before.visible)];
  const leftOut = [...(before.visible.leftOut ?? []), ...(after.visible.leftOut ?? [])];
  return ({ field, aliases, nodes }) => {
    const names = listNames(field);
    if (nodes.every(isHidden)) {
      const name =
        [field, ...aliases].find((one) => hide.includes(one)) ??
        hide.find((one) => toComparable(one) === names[0] && nodes.every(wasHidden));
      return { state: 'hidden', toggle: name === undefined ? undefined : { list: 'hide', name } };
    }
    const state = nodes.every(isMissing) ? 'private' : 'public';
    const wasPrivate = nodes.every(wasMissing) && !nodes.every(wasHidden);
    const found =
      state === 'private' || wasPrivate
        ? leftOut.find(({ name }) => names.includes(toComparable(name)))
        : undefined;
    if (found)
      return {
        state,
        reason: REASONS[found.reason],
        toggle: { list: 'show', name: fieldOfPair(found.name) },
      };
    return { state, toggle: state === 'public' && field !== '.' ? { list: 'hide', name: field } : undefined };
  };
}

/** Returns a test for the nodes of the whole catalog that a copy lacks. */
function createRemovalTest({ cutFrom }: LoadedDocument): (node: number) => boolean {
  if (!cutFrom) return () => false;
  const tree = new Tree(cutFrom.whole);
  const isRemoved = new Uint8Array(tree.size);
  for (const nodes of cutFrom.dropped) for (const node of nodes) isRemoved.fill(1, node, tree.endOf(node));
  return (node) => isRemoved[node] === 1;
}
