import { partNames, partsKey, type Contents, type LandedFile } from '../landing/manifest.js';
import { holdBack, isHeldBack } from './accounts.js';
import type { Account, StoredListed } from './source-details.js';

/** What accepting files needs to know about their parts. */
export interface Examiner {
  /** Sees to it that each of these parts has an account, by converting those that need it. */
  convert(ids: ReadonlySet<string>): Promise<void>;
  accountOf(id: string): Account;
  /** Of these parts, the ones that are held back for the rows that they share. */
  findDuplicates(ids: ReadonlySet<string>): Promise<Map<string, Account>>;
  hashOf(id: string): string;
}

export interface Accepted {
  /** By part: those of the files, and those that stand in for a held-back replacement. */
  accounts: Map<string, Account>;
  listing: StoredListed[];
}

const WITH_ARCHIVE =
  'An archive replaces its earlier content whole or not at all, and another of its members is held back.';

/**
 * Decides whose rows are in the table. A replacement that is held back gives way to `earlier`, the last content of that
 * name to be accepted. Those rows may in turn overlap another replacement, so this goes round until none gives way.
 */
export async function acceptFiles(
  files: readonly LandedFile[],
  earlier: ReadonlyMap<string, Contents>,
  examiner: Examiner,
): Promise<Accepted> {
  const standIns = new Map<string, Contents>();
  const duplicates = new Map<string, Account>();
  for (;;) {
    const inUse = contentsInUse(files, standIns, examiner);
    const ids = new Set(partNames(inUse).keys());
    await examiner.convert(ids);
    const giveWay = (isHeld: (id: string) => boolean): LandedFile[] =>
      files.filter((file) => !standIns.has(file.name) && mustGiveWay(file, earlier.get(file.name), isHeld));

    let failing = giveWay((id) => isHeldBack(examiner.accountOf(id)));
    if (failing.length === 0) {
      for (const id of ids) duplicates.delete(id);
      for (const [id, account] of await examiner.findDuplicates(ids)) duplicates.set(id, account);
      failing = giveWay((id) => duplicates.has(id));
    }
    if (failing.length === 0) {
      const accounts = finalAccounts(files, ids, (id) => duplicates.get(id) ?? examiner.accountOf(id));
      const used = new Map(inUse.map(({ name, contents }) => [name, contents]));
      const acceptedOf = (file: LandedFile): Contents | undefined =>
        standIns.has(file.name) ? used.get(file.name) : ownAccepted(file, earlier.get(file.name), accounts);
      return { accounts, listing: files.map((file) => asListed(file, acceptedOf(file))) };
    }
    for (const { name } of failing) standIns.set(name, earlier.get(name) ?? []);
  }
}

/** An archive that only gained members takes no rows away, so what is sound in it may count. */
function mustGiveWay(
  { contents }: LandedFile,
  earlier: Contents | undefined,
  isHeld: (id: string) => boolean,
): boolean {
  if (!earlier || !contents.some(({ part }) => isHeld(part))) return false;
  const own = new Set(contents.map(({ part }) => part));
  return earlier.some(({ part }) => !own.has(part));
}

/** Earlier content that another file has too, as after loading it again under a new name, still counts once. */
function contentsInUse(
  files: readonly LandedFile[],
  standIns: ReadonlyMap<string, Contents>,
  examiner: Examiner,
): Pick<LandedFile, 'name' | 'contents'>[] {
  if (standIns.size === 0) return [...files];
  const others = files.filter(({ name }) => !standIns.has(name));
  const sound = [...partNames(others).keys()].filter((id) => !isHeldBack(examiner.accountOf(id)));
  const byHash = new Map(sound.map((id) => [examiner.hashOf(id), id]));
  const shared = ({ part, member }: Contents[number]): Contents[number] => {
    const first = byHash.get(examiner.hashOf(part)) ?? part;
    byHash.set(examiner.hashOf(part), first);
    return { part: first, member };
  };
  return files.map(({ name, contents }) => ({ name, contents: standIns.get(name)?.map(shared) ?? contents }));
}

function finalAccounts(
  files: readonly LandedFile[],
  inUse: ReadonlySet<string>,
  accountOf: (id: string) => Account,
): Map<string, Account> {
  const accounts = new Map([...inUse].map((id) => [id, accountOf(id)]));
  for (const id of partNames(files).keys()) {
    if (inUse.has(id)) continue;
    const account = accountOf(id);
    accounts.set(
      id,
      isHeldBack(account) ? account : { ...holdBack(account, WITH_ARCHIVE), withArchive: true },
    );
  }
  return accounts;
}

/** What an edit of the source holds back was accepted once, and is again when the edit is undone. */
function ownAccepted(
  { contents }: LandedFile,
  earlier: Contents | undefined,
  accounts: ReadonlyMap<string, Account>,
): Contents {
  const before = new Set(earlier?.map(({ part }) => part));
  return contents.filter(({ part }) => before.has(part) || !isHeldBack(accounts.get(part)));
}

function asListed(file: LandedFile, accepted: Contents | undefined): StoredListed {
  const { name, shortened, formerName, bytes, loadedAt, firstLoadedAt, contents } = file;
  const differing = accepted && partsKey(accepted) !== partsKey(contents) ? accepted : undefined;
  return { name, shortened, formerName, bytes, loadedAt, firstLoadedAt, contents, accepted: differing };
}
