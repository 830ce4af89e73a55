import { dirname, join, resolve } from 'node:path';
import { TrifoldError } from '../engine/errors.js';
import { Dependencies, isRecent } from '../sources/files/dependencies.js';
import type { Log } from '../common/log.js';
import type { ConfigSource, VersionedConfig } from './model.js';
import { readConfig, readConfigFile } from './read.js';
import type { Vocabulary } from '../catalog/vocabulary.js';
import { listVocabularyFiles, readVocabulary } from './vocabularies.js';
import { PLAIN_CONFIG } from '../sources/files/layout.js';

/** What a configuration is read from, as plain data that can be sent to another process. */
export interface ConfigFiles {
  xml: Uint8Array;
  vocabularies: Vocabulary[];
  vocabularyFiles: string[];
}

/** Keeps the last good configuration outside this process, so that a replacement process can start after a bad edit. */
export interface ConfigBackup {
  lastGood?: ConfigFiles;
  save(files: ConfigFiles): void;
}

/** Reloads the configuration when it is edited. A bad file throws at startup; later, the last good one is kept. */
export class LiveConfig implements ConfigSource {
  failure?: TrifoldError;
  private dependencies = new Dependencies();
  private checkedAt = performance.now();
  private config: VersionedConfig;
  private readonly givenFiles: string[];

  /** `vocabulary` names files that are tried before the site's own vocabularies. */
  constructor(
    private readonly file: string,
    private readonly log: Log,
    vocabulary: string | string[] = [],
    private readonly backup?: ConfigBackup,
  ) {
    this.givenFiles = [vocabulary].flat().flatMap((name) => (name ? resolve(name) : []));
    try {
      this.config = this.load(1);
    } catch (error) {
      if (!backup?.lastGood) throw error;
      this.reportFailure(error);
      this.config = this.parse(backup.lastGood, 1);
    }
  }

  current(): VersionedConfig {
    if (!isRecent(this.checkedAt)) {
      this.checkedAt = performance.now();
      if (this.dependencies.filesChanged()) this.reload();
    }
    return this.config;
  }

  reload(): void {
    try {
      this.config = this.load(this.config.version + 1);
      this.failure = undefined;
      this.log.info({ file: this.file }, 'configuration reloaded');
    } catch (error) {
      this.reportFailure(error);
    }
  }

  private reportFailure(error: unknown): void {
    if (!(error instanceof TrifoldError)) throw error;
    this.failure = error;
    this.log.error(
      error.fault,
      `the edited configuration has an error, so the last good one stays in force: ${error.message}`,
    );
  }

  private load(version: number): VersionedConfig {
    this.dependencies = new Dependencies();
    this.dependencies.note(this.file);
    const ofSite =
      this.file === PLAIN_CONFIG
        ? []
        : listVocabularyFiles(join(dirname(this.file), 'vocabularies'), this.dependencies);
    const vocabularyFiles = [...this.givenFiles, ...ofSite];
    const vocabularies = vocabularyFiles.map((file) => readVocabulary(file, this.dependencies));
    const files = { xml: readConfigFile(this.file), vocabularies, vocabularyFiles };
    const config = this.parse(files, version);
    this.backup?.save(files);
    return config;
  }

  private parse({ xml, ...vocabularies }: ConfigFiles, version: number): VersionedConfig {
    const warn = (message: string, line?: number): void => {
      this.log.warn({ file: this.file, line }, message);
    };
    return { ...readConfig(this.file, warn, xml), ...vocabularies, version };
  }
}
