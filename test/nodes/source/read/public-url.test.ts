import { expect } from 'chai';
import { formerUrl, publicUrl } from '../../../../src/nodes/source/read/public-url.js';

const named = (query: string) => publicUrl(`https://example.com/e.csv?${query}`);

describe("a URL's name", () => {
  it('keeps plain selectors as they are', () => {
    for (const query of [
      'st=TX',
      'se=1&sp=r',
      'author=Woolf',
      'expires=2024-01-31',
      'policy=home',
      'q=2024Q1&raw',
    ])
      expect(named(query)).to.equal(`https://example.com/e.csv?${query}`);
  });

  it('tells apart values that might be secret, without showing them', () => {
    for (const name of ['key', 'rlkey', 'code', 'pageToken', 'resourcekey', 'session']) {
      expect(named(`${name}=sesame`)).not.to.equal(named(`${name}=barley`));
      expect(named(`${name}=sesame`)).to.match(new RegExp(`\\?${name}=~[0-9a-f]{12}$`));
    }
    for (const query of ['id=1BxiMVs0XRA5nFMd', '1BxiMVs0XRA5nFMd', 'e=4f9a02c7'])
      expect(named(query)).to.match(/[?=]~[0-9a-f]{12}$/);
  });

  it('is the same when it is signed anew', () => {
    const signings = [
      (n: number) =>
        `sp=r&st=2024-01-0${n}&se=2024-02-0${n}&skoid=o${n}&sktid=t&skt=2024-01-0${n}&ske=2024-01-1${n}&sks=b&skv=2022-11-02&spr=https&sv=2022-11-02&sr=b&sig=s${n}`,
      (n: number) => `sv=2022-11-02&ss=b&srt=o&sip=10.0.0.${n}&se=2024-02-0${n}&sig=s${n}`,
      (n: number) =>
        `X-Amz-Date=2024010${n}&X-Amz-Expires=${n}&X-Amz-Security-Token=t${n}&X-Amz-Signature=s${n}`,
      (n: number) => `AWSAccessKeyId=a${n}&Expires=${n}&Signature=s${n}`,
      (n: number) => `X-Goog-Credential=c${n}&X-Goog-Date=${n}&X-Goog-Signature=s${n}`,
      (n: number) => `GoogleAccessId=g${n}&Expires=${n}&Signature=s${n}`,
      (n: number) => `expires=${n}&access_token=t${n}`,
    ];
    for (const sign of signings) {
      for (const n of [1, 2])
        expect(named(`year=2024&${sign(n)}`)).to.equal('https://example.com/e.csv?year=2024');
    }
  });

  it('is its own name', () => {
    expect(publicUrl(named('rlkey=sesame&dl=1'))).to.equal(named('rlkey=sesame&dl=1'));
  });

  it('was shorter in earlier formats', () => {
    expect(formerUrl('https://example.com/e.csv?st=TX&key=1&rlkey=sesame')).to.equal(named('rlkey=sesame'));
  });
});
