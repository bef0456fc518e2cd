// The hadrons that SMASH and UrQMD know. Antiparticles are implied.

import type { HadronState } from "../matter/hadron-state.js";

/** The light hadrons of SMASH 3.2, and the photon. */
// biome-ignore format: a plain list
const SMASH = new Set([
  22, 111, 211, 221, 9000221, 113, 213, 223, 331, 9010221, 9000111, 9000211, 333, 10223, 10113, 10213, 20113, 20213,
  225, 20223, 100221, 100111, 100211, 115, 215, 10221, 9000113, 9000213, 9020221, 20333, 100223, 10111, 10211, 100113,
  100213, 100331, 9030221, 335, 9010113, 9010213, 10225, 30223, 227, 10115, 10215, 100333, 117, 217, 30113, 30213,
  10331, 9010111, 9010211, 337, 9050225, 9060225, 119, 219, 229, 9080225, 9090225, 311, 321, 313, 323, 10313, 10323,
  20313, 20323, 100313, 100323, 10311, 10321, 315, 325, 30313, 30323, 10315, 10325, 317, 327, 20315, 20325, 319, 329,
  2112, 2212, 12112, 12212, 1214, 2124, 22112, 22212, 32112, 32212, 2116, 2216, 12116, 12216, 21214, 22124, 42112,
  42212, 31214, 32124, 9902114, 9902214, 9952112, 9952212, 9962112, 9962212, 9912114, 9912214, 9902118, 9902218,
  9922116, 9922216, 9922114, 9922214, 9972112, 9972212, 9932114, 9932214, 1218, 2128, 19922119, 19922219, 19932119,
  19932219, 1114, 2114, 2214, 2224, 1112, 1212, 2122, 2222, 11114, 12114, 12214, 12224, 11112, 11212, 12122, 12222,
  1116, 1216, 2126, 2226, 21112, 21212, 22122, 22222, 21114, 22114, 22214, 22224, 11116, 11216, 12126, 12226, 1118,
  2118, 2218, 2228, 3122, 13122, 3124, 23122, 33122, 13124, 43122, 53122, 3126, 13126, 23124, 3128, 23126, 19903129,
  3112, 3212, 3222, 3114, 3214, 3224, 13112, 13212, 13222, 13114, 13214, 13224, 23112, 23212, 23222, 3116, 3216, 3226,
  13116, 13216, 13226, 23114, 23214, 23224, 3118, 3218, 3228, 9903118, 9903218, 9903228, 3312, 3322, 3314, 3324,
  203312, 203322, 13314, 13324, 103316, 103326, 203316, 203326, 3334, 203338,
]);

/** The ids that osc2u takes. Several are older than today's, and mean another state now. */
// biome-ignore format: a plain list
const OSC2U = new Set([
  22, 111, 211, 221, 223, 113, 213, 10221, 311, 321, 331, 313, 323, 333, 10311, 10321, 10111, 10211, 20221, 10313, 10323,
  20113, 20213, 20223, 40223, 315, 325, 115, 215, 225, 335, 20313, 20323, 10113, 10213, 10223, 10333, 30313, 30323, 40113,
  40213, 50223, 100333, 40313, 40323, 30113, 30213, 60223, 337, 2112, 2212, 12112, 12212, 1214, 2124, 22112, 22212, 32112,
  32212, 2116, 2216, 12116, 12216, 21214, 22124, 42112, 42212, 31214, 32124, 41214, 42124, 11218, 12128, 51214, 52124,
  21218, 22128, 2110, 2210, 12110, 12210, 1114, 2114, 2214, 2224, 31114, 32114, 32214, 32224, 1112, 1212, 2122, 2222,
  11114, 12114, 12214, 12224, 11112, 11212, 12122, 12222, 1116, 1216, 2126, 2226, 21112, 21212, 22122, 22222, 21114, 22114,
  22214, 22224, 11116, 11216, 12126, 12226, 1118, 2118, 2218, 2228, 3122, 13122, 3124, 23122, 33122, 13124, 43122, 53122,
  3126, 13126, 23124, 3128, 23126, 3112, 3212, 3222, 3114, 3214, 3224, 13112, 13212, 13222, 13114, 13214, 13224, 23112,
  23212, 23222, 3116, 3216, 3226, 13116, 13216, 13226, 23114, 23214, 23224, 3118, 3218, 3228, 3312, 3322, 3314, 3324,
  13312, 13322, 13314, 13324, 23314, 23324, 3316, 3326, 3334,
]);

/** Today's id, the least mass in GeV at which a table means today's state by it, and that state's id for osc2u (0: none). */
// biome-ignore format: one line for each multiplet
const RENAMED = [
  [9010221, 0, 10221], [10221, 1.15, 20221],
  [9000111, 0, 10111], [9000211, 0, 10211], [10111, 1.15, 0], [10211, 1.15, 0],
  [100313, 0, 30313], [100323, 0, 30323], [30313, 1.55, 40313], [30323, 1.55, 40323],
  [100113, 0, 40113], [100213, 0, 40213], [100223, 0, 50223], [30223, 0, 60223],
  [203312, 0, 13312], [203322, 0, 13322], [103316, 0, 23314], [103326, 0, 23324], [203316, 0, 3316], [203326, 0, 3326],
];

export type OscarName = "oscar2013" | "oscar1997a";
const PROGRAMS = { oscar2013: "SMASH", oscar1997a: "UrQMD's osc2u" };

/** The id under which the reader of a format knows a state; undefined if it has no such state. */
export function idFor(format: OscarName, { id, mass }: Pick<HadronState, "id" | "mass">): number | undefined {
  if (format === "oscar2013") return SMASH.has(Math.abs(id)) ? id : undefined;
  const known = RENAMED.find(([today, least]) => today === Math.abs(id) && mass >= least)?.[2] ?? Math.abs(id);
  return OSC2U.has(known) ? Math.sign(id) * known : undefined;
}

export const oscarFormatsIn = (formats: string[]): OscarName[] =>
  (Object.keys(PROGRAMS) as OscarName[]).filter((format) => formats.includes(format));

/** For the states of a user's table that would reach a program which lacks them. */
export function afterburnerWarnings(states: HadronState[], formats: string[], decays: boolean, path: string): string[] {
  return oscarFormatsIn(formats).flatMap((format) => {
    const lacking = states.filter((state) => state.id > 0 && idFor(format, state) === undefined);
    const about = (list: HadronState[], fate: string): string[] =>
      list.length > 0
        ? [
            `${path}: ${PROGRAMS[format]} lacks ${list.length} of its ids, such as ${list
              .slice(0, 6)
              .map(({ id }) => id)
              .join(", ")}; ${fate}`,
          ]
        : [];
    return [
      ...about(
        lacking.filter(({ channels }) => channels.length > 0 && !decays),
        "they decay before the list is written",
      ),
      ...about(
        lacking.filter(({ channels }) => channels.length === 0),
        "they cannot decay, so it will drop or mistake them",
      ),
    ];
  });
}
