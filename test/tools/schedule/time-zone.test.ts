import { expect } from 'chai';
import { whyAmbiguous } from '../../../src/tools/schedule/time-zone.js';

describe("a schedule's time zone", () => {
  it('is warned about when it is an abbreviation, with how it is taken and what to write', () => {
    expect(whyAmbiguous('BST')).to.match(/taken as Asia\/Dhaka.*such as Europe\/London/);
    expect(whyAmbiguous('ast')).to.match(/taken as America\/Anchorage.*such as America\/Halifax/);
    expect(whyAmbiguous('JST')).to.include('taken as Asia/Tokyo');
  });

  it('is not warned about when it is an IANA name, however short', () => {
    for (const name of ['UTC', 'utc', 'GMT', 'CET', 'GB', 'Iran', 'Europe/London', 'Etc/GMT+5'])
      expect(whyAmbiguous(name), name).to.equal(undefined);
  });
});
