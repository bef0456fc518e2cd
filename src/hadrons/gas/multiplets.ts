// The established light and strange hadrons up to about 2 GeV, and all listed hyperons up to 2.4 GeV, by isospin multiplet.
//
// Masses, widths, quantum numbers and Monte Carlo ids are the Particle Data Group's (Review of Particle Physics,
// https://pdg.lbl.gov, CC BY 4.0). Branching ratios are rounded from its listings. Where it gives a range, or only
// "seen", they are estimates within that, made to add up to 1. Channels below about 1% are left out.
// The hyperons whose ids begin with 98 or 99 have none from it, and follow the PDG2021+ list. Most have one or two
// stars, so their decays are guesses, as is J^P for the heavier Xi and Omega.
//
// f0(500) and K0*(700) are left out: in a thermal gas the repulsive pi pi and K pi channels cancel them. Decays through
// them are written with their pions.

import type { HadronState } from "../../formats/matter/hadron-state.js";
import type { Multiplet } from "../../formats/matter/isospin-multiplets.js";
import { statesOf } from "../../formats/matter/isospin-multiplets.js";
import { host } from "../../platform/host.js";

type Row = [
  name: string,
  ids: number[],
  mass: number | number[],
  width: number,
  spinParity: string,
  decays?: Record<string, number>,
];

/** 2 J + 1, from a J^P such as "3/2-". */
const spinStatesOf = (spinParity: string): number =>
  Number.parseInt(spinParity, 10) * (spinParity.includes("/2") ? 1 : 2) + 1;

const family = (baryon: number, strangeness: number, rows: Row[]): Multiplet[] =>
  rows.map(([name, ids, mass, width, spinParity, decays = {}]) => ({
    name,
    ids,
    mass,
    width,
    spinStates: name === "photon" ? 2 : spinStatesOf(spinParity),
    parity: spinParity.endsWith("-") ? -1 : 1,
    baryon,
    strangeness,
    decays,
  }));

/** The ids of a meson triplet, from that of its neutral member. */
const triplet = (neutral: number): number[] => [-(neutral + 100), neutral, neutral + 100];
/** The same for a kaon doublet and a Sigma triplet. */
const doublet = (neutral: number): number[] => [neutral, neutral + 10];
const sigmas = (neutral: number): number[] => [neutral - 100, neutral, neutral + 10];

// biome-ignore format: one row for each multiplet
const MULTIPLETS: Multiplet[] = [
  ...family(0, 0, [
    ["photon", [22], 0, 0, "1-"],
    ["pi", triplet(111), [139.57, 134.977, 139.57], 0, "0-"],
    ["eta", [221], 547.862, 0, "0-", { "22 22": 39.5, "111 111 111": 32.8, "211 -211 111": 23.3, "211 -211 22": 4.4 }],
    ["rho", triplet(113), [775.11, 775.26, 775.11], 149, "1-", { "pi pi": 100 }],
    ["omega", [223], 782.66, 8.68, "1-", { "pi pi pi": 90, "111 22": 8.5, "211 -211": 1.5 }],
    ["eta'", [331], 957.78, 0.188, "0-", { "eta pi pi": 65.5, "113 22": 29.6, "223 22": 2.6, "22 22": 2.3 }],
    ["a0(980)", triplet(9000111), 980, 75, "0+", { "eta pi": 85, "K ~K": 15 }],
    ["f0(980)", [9010221], 990, 60, "0+", { "pi pi": 75, "K ~K": 25 }],
    ["phi", [333], 1019.46, 4.249, "1-", { "321 -321": 49.4, "311 -311": 33.9, "rho pi": 15.4, "221 22": 1.3 }],
    ["h1(1170)", [10223], 1166, 375, "1+", { "rho pi": 100 }],
    ["b1(1235)", triplet(10113), 1229.5, 142, "1+", { "omega pi": 100 }],
    ["a1(1260)", triplet(20113), 1230, 420, "1+", { "rho pi": 80, "pi pi pi": 20 }],
    ["f2(1270)", [225], 1275.4, 186.6, "2+", { "pi pi": 85, "pi pi pi pi": 10.4, "K ~K": 4.6 }],
    ["f1(1285)", [20223], 1281.8, 23, "1+", { "a0(980) pi": 38, "eta pi pi": 14, "pi pi pi pi": 22, "rho pi pi": 11, "K ~K pi": 9, "113 22": 6 }],
    ["eta(1295)", [100221], 1294, 55, "0-", { "a0(980) pi": 60, "eta pi pi": 40 }],
    ["pi(1300)", triplet(100111), 1300, 400, "0-", { "rho pi": 70, "pi pi pi": 30 }],
    ["a2(1320)", triplet(115), 1318.2, 107, "2+", { "rho pi": 70, "eta pi": 14.5, "omega pi pi": 10.6, "K ~K": 4.9 }],
    ["f0(1370)", [10221], 1350, 350, "0+", { "pi pi": 25, "rho rho": 25, "pi pi pi pi": 40, "K ~K": 10 }],
    ["eta(1405)", [9020221], 1408, 49.8, "0-", { "a0(980) pi": 45, "eta pi pi": 20, "K ~K pi": 35 }],
    ["omega(1420)", [100223], 1410, 290, "1-", { "rho pi": 70, "omega pi pi": 30 }],
    ["f1(1420)", [20333], 1427.7, 55.4, "1+", { "K* ~K": 95, "a0(980) pi": 5 }],
    ["a0(1450)", triplet(10111), 1439, 258, "0+", { "eta pi": 10, "eta' pi": 4, "K ~K": 9, "omega pi pi": 77 }],
    ["rho(1450)", triplet(100113), 1465, 400, "1-", { "pi pi": 15, "omega pi": 40, "pi pi pi pi": 40, "eta rho": 5 }],
    ["eta(1475)", [100331], 1476, 96, "0-", { "K* ~K": 60, "K ~K pi": 20, "a0(980) pi": 20 }],
    ["f2'(1525)", [335], 1517.3, 72, "2+", { "K ~K": 88.8, "eta eta": 10.3, "pi pi": 0.9 }],
    ["f0(1500)", [9030221], 1522, 108, "0+", { "pi pi": 34.5, "pi pi pi pi": 49, "eta eta": 6, "eta eta'": 2, "K ~K": 8.5 }],
    ["eta2(1645)", [10225], 1617, 181, "2-", { "a2(1320) pi": 85, "a0(980) pi": 8, "K ~K pi": 7 }],
    ["pi1(1600)", triplet(9010113), 1645, 370, "1-", { "b1(1235) pi": 55, "rho pi": 20, "f1(1285) pi": 15, "eta' pi": 10 }],
    ["omega3(1670)", [227], 1667, 168, "3-", { "rho pi": 55, "b1(1235) pi": 25, "omega pi pi": 20 }],
    ["omega(1650)", [30223], 1670, 150, "1-", { "rho pi": 60, "omega pi pi": 35, "omega eta": 5 }],
    ["pi2(1670)", triplet(10115), 1670.6, 258, "2-", { "f2(1270) pi": 54, "rho pi": 30, "pi pi pi": 9, "K* ~K": 4, "omega rho": 3 }],
    ["phi(1680)", [100333], 1680, 150, "1-", { "K* ~K": 80, "K ~K": 7, "phi eta": 13 }],
    ["rho3(1690)", triplet(117), 1688.8, 161, "3-", { "pi pi pi pi": 55, "pi pi": 23.6, "omega pi": 16, "K ~K pi": 3.8, "K ~K": 1.6 }],
    ["rho(1700)", triplet(30113), 1720, 250, "1-", { "rho pi pi": 75, "pi pi": 15, "K* ~K": 6, "eta rho": 4 }],
    ["f0(1710)", [10331], 1723, 149, "0+", { "K ~K": 55, "eta eta": 25, "pi pi": 20 }],
    ["pi(1800)", triplet(9010111), 1810, 215, "0-", { "f0(980) pi": 30, "pi pi pi": 40, "a0(980) eta": 15, "K0*(1430) ~K": 15 }],
    ["phi3(1850)", [337], 1854, 87, "3-", { "K ~K": 60, "K* ~K": 40 }],
    ["f2(1950)", [9050225], 1936, 464, "2+", { "K* ~K*": 30, "pi pi": 15, "pi pi pi pi": 45, "K ~K": 5, "eta eta": 5 }],
    ["a4(1970)", triplet(119), 1967, 324, "4+", { "rho pi": 35, "f2(1270) pi": 25, "omega rho": 30, "K ~K": 5, "eta pi": 5 }],
    ["f2(2010)", [9060225], 2010, 200, "2+", { "K ~K": 70, "phi phi": 30 }],
    ["f4(2050)", [229], 2018, 237, "4+", { "omega omega": 26, "pi pi": 17, "a2(1320) pi": 26, "rho rho": 30, "K ~K": 1 }],
  ]),
  ...family(0, 1, [
    ["K", doublet(311), [497.611, 493.677], 0, "0-"],
    ["K*", doublet(313), [895.56, 891.88], 48, "1-", { "K pi": 100 }],
    ["K1(1270)", doublet(10313), 1256, 90, "1+", { "K rho": 38, "K pi pi": 30, "K* pi": 21, "K omega": 11 }],
    ["K1(1400)", doublet(20313), 1403, 174, "1+", { "K* pi": 95, "K rho": 4, "K omega": 1 }],
    ["K*(1410)", doublet(100313), 1414, 232, "1-", { "K* pi": 88, "K pi": 7, "K rho": 5 }],
    ["K0*(1430)", doublet(10311), 1430, 270, "0+", { "K pi": 92, "K eta": 8 }],
    ["K2*(1430)", doublet(315), [1432.4, 1427.3], 104, "2+", { "K pi": 50, "K* pi": 25, "K* pi pi": 13.4, "K rho": 8.7, "K omega": 2.9 }],
    ["K*(1680)", doublet(30313), 1718, 320, "1-", { "K pi": 38.7, "K rho": 31.4, "K* pi": 29.9 }],
    ["K2(1770)", doublet(10315), 1773, 186, "2-", { "K2*(1430) pi": 60, "K* pi": 15, "K f2(1270)": 10, "K omega": 10, "K phi": 5 }],
    ["K3*(1780)", doublet(317), 1779, 161, "3-", { "K rho": 31, "K* pi": 20, "K pi": 19, "K eta": 30 }],
    ["K2(1820)", doublet(20315), 1819, 264, "2-", { "K2*(1430) pi": 60, "K* pi": 10, "K f2(1270)": 15, "K omega": 15 }],
    ["K4*(2045)", doublet(319), 2048, 199, "4+", { "K pi": 20, "K* pi pi": 25, "K* pi pi pi": 17, "K rho pi": 16, "K omega pi": 14, "K phi pi": 8 }],
  ]),
  ...family(1, 0, [
    ["N", [2112, 2212], [939.565, 938.272], 0, "1/2+"],
    ["N(1440)", [12112, 12212], 1440, 350, "1/2+", { "N pi": 65, "Delta pi": 18, "N pi pi": 17 }],
    ["N(1520)", [1214, 2124], 1515, 110, "3/2-", { "N pi": 60, "Delta pi": 28, "N pi pi": 12 }],
    ["N(1535)", [22112, 22212], 1530, 150, "1/2-", { "N pi": 45, "N eta": 42, "N pi pi": 10, "Delta pi": 3 }],
    ["N(1650)", [32112, 32212], 1650, 125, "1/2-", { "N pi": 55, "N eta": 20, "Lambda K": 7, "Delta pi": 10, "N pi pi": 8 }],
    ["N(1675)", [2116, 2216], 1675, 145, "5/2-", { "N pi": 42, "Delta pi": 45, "N pi pi": 13 }],
    ["N(1680)", [12116, 12216], 1685, 120, "5/2+", { "N pi": 65, "Delta pi": 17, "N pi pi": 18 }],
    ["N(1710)", [42112, 42212], 1710, 140, "1/2+", { "N pi": 13, "N eta": 30, "Lambda K": 15, "N(1535) pi": 15, "N rho": 17, "Delta pi": 7, "N omega": 3 }],
    ["N(1700)", [21214, 22124], 1720, 200, "3/2-", { "N pi": 12, "Delta pi": 65, "N rho": 15, "N pi pi": 8 }],
    ["N(1720)", [31214, 32124], 1720, 250, "3/2+", { "N pi": 11, "Delta pi": 62, "N omega": 15, "Lambda K": 5, "N eta": 3, "N pi pi": 4 }],
    ["Delta", [1114, 2114, 2214, 2224], 1232, 117, "3/2+", { "N pi": 100 }],
    ["Delta(1600)", [31114, 32114, 32214, 32224], 1570, 250, "3/2+", { "N pi": 16, "Delta pi": 70, "N(1440) pi": 14 }],
    ["Delta(1620)", [1112, 1212, 2122, 2222], 1610, 130, "1/2-", { "N pi": 30, "Delta pi": 55, "N rho": 10, "N(1440) pi": 5 }],
    ["Delta(1700)", [11114, 12114, 12214, 12224], 1710, 300, "3/2-", { "N pi": 17, "Delta pi": 50, "N rho": 28, "Delta eta": 5 }],
    ["Delta(1900)", [11112, 11212, 12122, 12222], 1860, 250, "1/2-", { "N pi": 8, "Delta pi": 45, "N rho": 30, "N(1440) pi": 17 }],
    ["Delta(1905)", [1116, 1216, 2126, 2226], 1880, 330, "5/2+", { "N pi": 12, "Delta pi": 60, "N rho": 20, "N(1680) pi": 8 }],
    ["Delta(1910)", [21112, 21212, 22122, 22222], 1900, 300, "1/2+", { "N pi": 22, "Delta pi": 50, "Sigma K": 9, "N(1440) pi": 10, "Delta eta": 9 }],
    ["Delta(1920)", [21114, 22114, 22214, 22224], 1920, 300, "3/2+", { "N pi": 12, "Delta pi": 68, "Sigma K": 4, "N(1440) pi": 5, "Delta eta": 11 }],
    ["Delta(1950)", [1118, 2118, 2218, 2228], 1930, 280, "7/2+", { "N pi": 42, "Delta pi": 25, "N rho": 27, "N(1680) pi": 6 }],
    ["Delta(1930)", [11116, 11216, 12126, 12226], 1950, 300, "5/2-", { "N pi": 10, "Delta pi": 40, "N rho": 50 }],
  ]),
  ...family(1, -1, [
    ["Lambda", [3122], 1115.683, 0, "1/2+"],
    ["Lambda(1405)", [13122], 1405.1, 50.5, "1/2-", { "Sigma pi": 100 }],
    ["Lambda(1520)", [3124], 1519, 16, "3/2-", { "N ~K": 46, "Sigma pi": 43, "Lambda pi pi": 10, "3122 22": 1 }],
    ["Lambda(1600)", [23122], 1600, 200, "1/2+", { "N ~K": 25, "Sigma pi": 45, "Lambda pi pi": 20, "Sigma(1385) pi": 10 }],
    ["Lambda(1670)", [33122], 1674, 30, "1/2-", { "N ~K": 27, "Sigma pi": 45, "Lambda eta": 20, "Sigma(1385) pi": 8 }],
    ["Lambda(1690)", [13124], 1690, 70, "3/2-", { "N ~K": 25, "Sigma pi": 30, "Lambda pi pi": 25, "Sigma pi pi": 20 }],
    ["Lambda(1810)", [53122], 1790, 110, "1/2+", { "N ~K": 20, "Sigma pi": 20, "Sigma(1385) pi": 35, "N ~K*": 25 }],
    ["Lambda(1800)", [43122], 1800, 200, "1/2-", { "N ~K": 35, "Sigma pi": 30, "Lambda pi pi": 15, "Sigma(1385) pi": 12, "Lambda eta": 8 }],
    ["Lambda(1820)", [3126], 1820, 80, "5/2+", { "N ~K": 65, "Sigma pi": 14, "Sigma(1385) pi": 10, "Sigma pi pi": 11 }],
    ["Lambda(1830)", [13126], 1825, 90, "5/2-", { "N ~K": 6, "Sigma pi": 55, "Sigma(1385) pi": 39 }],
    ["Lambda(1890)", [23124], 1890, 120, "3/2+", { "N ~K": 33, "Sigma pi": 9, "Sigma(1385) pi": 28, "N ~K*": 30 }],
    ["Lambda(1710)", [9863122], 1713, 180, "1/2+", { "N ~K": 43, "Sigma pi": 37, "Sigma(1385) pi": 20 }],
    ["Lambda(2000)", [9873122], 2000, 190, "1/2-", { "N ~K": 30, "Sigma pi": 30, "Lambda eta": 15, "N ~K*": 25 }],
    ["Lambda(2050)", [9833124], 2056, 493, "3/2-", { "N ~K": 25, "Sigma pi": 20, "Sigma(1385) pi": 25, "N ~K*": 30 }],
    ["Lambda(2070)", [9843124], 2070, 370, "3/2+", { "N ~K": 12, "Sigma pi": 10, "Sigma(1385) pi": 18, "N ~K*": 45, "Lambda omega": 15 }],
    ["Lambda(2080)", [9833126], 2082, 181, "5/2-", { "N ~K": 11, "Sigma pi": 8, "Sigma(1385) pi": 20, "N ~K*": 45, "Lambda omega": 16 }],
    ["Lambda(2085)", [9813128], 2084, 155, "7/2+", { "N ~K": 10, "Sigma pi": 30, "Sigma(1385) pi": 30, "N ~K*": 30 }],
    ["Lambda(2110)", [23126], 2090, 250, "5/2+", { "N ~K": 15, "Sigma pi": 25, "Sigma(1385) pi": 15, "N ~K*": 35, "Lambda omega": 10 }],
    ["Lambda(2100)", [3128], 2100, 200, "7/2-", { "N ~K": 35, "Sigma pi": 10, "Sigma(1385) pi": 22, "N ~K*": 20, "Lambda omega": 8, "Lambda eta": 3, "Xi K": 2 }],
    ["Lambda(2325)", [9853124], 2325, 168, "3/2-", { "N ~K": 20, "Sigma pi": 20, "N ~K*": 30, "Lambda omega": 30 }],
    ["Lambda(2350)", [9903128], 2350, 150, "9/2+", { "N ~K": 15, "Sigma pi": 15, "Sigma(1385) pi": 35, "N ~K*": 35 }],
    ["Sigma", sigmas(3212), [1197.449, 1192.642, 1189.37], 0, "1/2+", { "3122 22": 100 }],
    ["Sigma(1385)", sigmas(3214), [1387.2, 1383.8, 1382.83], 39, "3/2+", { "Lambda pi": 88, "Sigma pi": 12 }],
    ["Sigma(1660)", sigmas(13212), 1660, 200, "1/2+", { "N ~K": 12, "Lambda pi": 38, "Sigma pi": 40, "Sigma pi pi": 10 }],
    ["Sigma(1670)", sigmas(13214), 1675, 70, "3/2-", { "N ~K": 10, "Lambda pi": 12, "Sigma pi": 58, "Sigma pi pi": 10, "Lambda pi pi": 10 }],
    ["Sigma(1750)", sigmas(23212), 1750, 150, "1/2-", { "N ~K": 12, "Lambda pi": 18, "Sigma pi": 20, "Sigma eta": 40, "N ~K*": 10 }],
    ["Sigma(1775)", sigmas(3216), 1775, 120, "5/2-", { "N ~K": 43, "Lambda pi": 20, "Sigma pi": 4, "Sigma(1385) pi": 11, "Lambda(1520) pi": 22 }],
    ["Sigma(1910)", sigmas(23214), 1910, 220, "3/2-", { "N ~K": 3, "Lambda pi": 6, "Sigma pi": 80, "Delta ~K": 6, "N ~K*": 5 }],
    ["Sigma(1915)", sigmas(13216), 1915, 120, "5/2+", { "N ~K": 12, "Lambda pi": 10, "Sigma pi": 20, "Delta ~K": 40, "Sigma(1385) pi": 5, "N ~K*": 13 }],
    ["Sigma(2030)", sigmas(3218), 2030, 180, "7/2+", { "N ~K": 22, "Lambda pi": 22, "Sigma pi": 8, "Sigma(1385) pi": 12, "Lambda(1520) pi": 17, "Delta ~K": 17, "Xi K": 2 }],
    ["Sigma(1620)", sigmas(9833212), 1620, 70, "1/2-", { "N ~K": 35, "Lambda pi": 25, "Sigma pi": 40 }],
    ["Sigma(1780)", sigmas(9843214), 1780, 200, "3/2+", { "N ~K": 5, "Lambda pi": 70, "Sigma pi": 25 }],
    ["Sigma(1880)", sigmas(9843212), 1880, 200, "1/2+", { "N ~K": 20, "Lambda pi": 15, "Sigma pi": 15, "Delta ~K": 40, "Lambda(1520) pi": 10 }],
    ["Sigma(1900)", sigmas(9853212), 1925, 165, "1/2-", { "N ~K": 45, "Lambda pi": 8, "Sigma pi": 33, "Sigma(1385) pi": 11, "Xi K": 3 }],
    ["Sigma(1940)", sigmas(9853214), 1940, 250, "3/2+", { "N ~K": 15, "Sigma pi": 15, "Sigma(1385) pi": 45, "Lambda(1520) pi": 25 }],
    ["Sigma(2010)", sigmas(9863214), 2005, 178, "3/2-", { "N ~K": 10, "Lambda pi": 10, "Sigma pi": 10, "Delta ~K": 30, "N ~K*": 15, "Lambda(1520) pi": 22, "Xi K": 3 }],
    ["Sigma(2070)", sigmas(9823216), 2060, 200, "5/2+", { "N ~K": 25, "Sigma pi": 50, "Sigma(1385) pi": 25 }],
    ["Sigma(2080)", sigmas(9873214), 2090, 170, "3/2+", { "N ~K": 35, "Lambda pi": 40, "Sigma(1385) pi": 25 }],
    ["Sigma(2100)", sigmas(9813218), 2100, 232, "7/2-", { "N ~K": 20, "Lambda pi": 20, "Sigma pi": 25, "Delta ~K": 20, "Sigma(1385) pi": 15 }],
    ["Sigma(2110)", sigmas(9863212), 2105, 313, "1/2-", { "N ~K": 29, "Lambda pi": 30, "Sigma pi": 10, "Lambda(1520) pi": 15, "N ~K*": 16 }],
    ["Sigma(2230)", sigmas(9883214), 2240, 345, "3/2+", { "N ~K": 8, "Lambda pi": 14, "Sigma(1385) pi": 14, "Delta ~K": 25, "N ~K*": 37, "Xi K": 2 }],
    ["Sigma(2250)", sigmas(9833216), 2250, 100, "5/2+", { "N ~K": 10, "Lambda pi": 30, "Sigma pi": 30, "N ~K*": 30 }],
  ]),
  ...family(1, -2, [
    ["Xi", [3312, 3322], [1321.71, 1314.86], 0, "1/2+"],
    ["Xi(1530)", [3314, 3324], [1535, 1531.8], 9.5, "3/2+", { "Xi pi": 100 }],
    ["Xi(1690)", [203312, 203322], 1690, 20, "1/2-", { "Lambda ~K": 50, "Sigma ~K": 35, "Xi pi": 15 }],
    ["Xi(1820)", [13314, 13324], 1823, 24, "3/2-", { "Lambda ~K": 50, "Sigma ~K": 20, "Xi pi": 10, "Xi(1530) pi": 20 }],
    ["Xi(1950)", [103316, 103326], 1950, 60, "5/2-", { "Lambda ~K": 30, "Xi pi": 50, "Xi(1530) pi": 20 }],
    ["Xi(2030)", [203316, 203326], 2025, 20, "5/2+", { "Lambda ~K": 20, "Sigma ~K": 80 }],
    ["Xi(1620)", [9823312, 9823322], 1620, 30, "1/2-", { "Xi pi": 100 }],
    ["Xi(2120)", [9803318, 9803328], 2120, 20, "7/2-", { "Lambda ~K": 100 }],
    ["Xi(2250)", [9903318, 9903328], 2250, 88, "7/2-", { "Xi pi pi": 40, "Lambda ~K pi": 30, "Sigma ~K pi": 30 }],
    ["Xi(2370)", [9913318, 9913328], 2370, 80, "7/2+", { "Lambda ~K*": 30, "Sigma ~K*": 30, "Sigma(1385) ~K": 30, "Omega K": 10 }],
  ]),
  ...family(1, -3, [
    ["Omega", [3334], 1672.45, 0, "3/2+"],
    ["Omega(2012)", [9813334], 2012.4, 6.4, "3/2-", { "Xi ~K": 100 }],
    ["Omega(2250)", [203338], 2252, 55, "7/2+", { "Xi(1530) ~K": 70, "Xi ~K pi": 30 }],
    ["Omega(2380)", [9803336], 2384, 26, "5/2+", { "Xi(1530) ~K": 40, "Xi ~K*": 40, "Xi ~K pi": 20 }],
  ]),
];

/** Sharing the channels among the charge states takes a tenth of a second, so the package has them ready. */
export const PREBUILT_STATES = "hadrons.json";

export function builtInTable(): HadronState[] {
  const stored = host()?.prebuilt?.(PREBUILT_STATES, 0, Number.POSITIVE_INFINITY);
  return stored ? JSON.parse(new TextDecoder().decode(stored)) : statesOf(MULTIPLETS);
}
