import { expect } from 'chai';
import { noTicketError, refusedTicketError } from '../../../../src/clients/auth/kerberos/kerberos-error.js';

// These are the words of MIT's library and of Java's, since a test cannot move the machine's clock.
describe('a Kerberos failure', () => {
  it('names the clocks, whether the KDC or the server notices', () => {
    const page =
      'GSSException: Failure unspecified at GSS-API level (Mechanism level: Clock skew too great (37))';
    const errors = [
      noTicketError('Clock skew too great', 'HTTP/nn', { keytab: '/k' }),
      refusedTicketError('nn', page),
    ];
    for (const { message, cure } of errors) {
      expect(message).to.include('the clocks differ');
      expect(cure).to.include('NTP');
    }
  });

  it("does not repeat a server's page, which may echo the token", () => {
    expect(refusedTicketError('nn', 'Bad header: Negotiate YIICsecret').message).not.to.include('YIIC');
  });

  it('is worth another try only while the KDC is away', () => {
    expect(noTicketError("Cannot contact any KDC for realm 'R'", 'HTTP/nn', {}).transient).to.equal(true);
    expect(noTicketError('Ticket expired', 'HTTP/nn', {}).transient).to.equal(false);
  });
});
