import { availableParallelism } from 'node:os';
import type { Command } from 'commander';
import type { DeviceClass } from '../config/model.js';
import { defaultSite, detectLayout } from '../sources/files/layout.js';
import { ConsoleReport, formatCount } from './report/console-report.js';
import { OutputFolder } from './build/output-folder.js';
import { addPublishingSettings, SITE_HELP, toDevice, toggle, type PublishingSettings } from './options.js';

interface BuildOptions extends PublishingSettings {
  out: string;
  profile?: DeviceClass;
  forward: boolean;
}

export function addBuild(program: Command): void {
  const command = program
    .command('build')
    .description('write a site as files for a static host')
    .argument('[site]', SITE_HELP)
    .requiredOption('--out <dir>', 'folder to write to')
    .option('--profile <class>', 'the device class: PC, PDA or PHONE (default: PC)', toDevice)
    .addOption(toggle('--forward', 'make a browser that opens a copied XML file go on to its page', 'off'))
    .addHelpText('after', '\nExample:\n  trifold build /var/www/html --out public')
    .action(build);
  addPublishingSettings(command);
}

async function build(folder: string | undefined, options: BuildOptions): Promise<void> {
  // These modules are imported on demand, so that the other commands start quickly.
  const [{ openSite }, { Build }] = await Promise.all([import('./open-site.js'), import('./build/build.js')]);
  const layout = detectLayout(folder ?? defaultSite(), options);
  const out = new OutputFolder(options.out, layout);
  const report = new ConsoleReport(layout, process.stderr);
  const site = openSite(options, {
    layout: { ...layout, excluded: out.isInSite ? out.path : undefined },
    log: report.asLog(),
    inPlace: 'small tasks',
    mount: { basePath: '', isBuilt: true },
    limits: { ...options, workers: options.workers ?? availableParallelism() },
  });
  const work = new Build(site, options.profile ?? 'PC', out, report, options.forward);
  await work.run().finally(() => site.close());
  // After a failure, keep the files of earlier builds: one may be the last good version of a page.
  if (!report.problems) out.finish();

  const { pages, viewPages, formats, images, copies } = work.counts;
  const written = [
    formatCount(pages, 'page'),
    formats && `${formatCount(formats, 'file')} in other formats`,
    images && formatCount(images, 'reduced image'),
    formatCount(copies, 'copied file'),
  ];
  report.status('');
  console.log(`Wrote ${written.filter(Boolean).join(', ')} to ${options.out}; ${report.problems} failed`);
  if (out.deleted) console.log(`Deleted ${formatCount(out.deleted, 'file')} of earlier builds`);
  if (viewPages && !layout.onlyDocument)
    console.log(
      `${formatCount(viewPages, 'page')} came from the built-in view, for XML that names no stylesheet; to only copy such files, give --view off`,
    );
  if (report.problems) process.exitCode = 1;
}
