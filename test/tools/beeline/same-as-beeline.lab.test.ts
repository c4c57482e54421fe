import { CORE } from './cases.js';
import { compareWithBeeline } from './compare.js';

describe('farehouse-beeline against beeline', () => compareWithBeeline(CORE));
