import { FarehouseError } from '../../../errors.js';
import { originOf } from '../config/endpoints.js';
import type { Lab } from '../config/lab.js';
import { LAB_USER } from '../config/ports.js';
import { signedRequest } from './signed-request.js';

/** The client and the Thrift server each delete what the other wrote. Nobody else gets below the root. */
const WRITERS = ['user::rwx', `user:${LAB_USER}:rwx`, 'user:hive:rwx', 'group::---'];
const ACL = [...WRITERS, 'other::r-x', ...[...WRITERS, 'other::---'].map((entry) => `default:${entry}`)];

/** Gives a new HDFS the ACL that a project's root needs on a real cluster, so that any root works. */
export async function grantAccess(lab: Lab, signal?: AbortSignal): Promise<void> {
  const operations: Record<string, string>[] = [
    { op: 'SETOWNER', owner: LAB_USER },
    { op: 'SETACL', aclspec: ACL.join() },
  ];
  for (const operation of operations) {
    const url = new URL(
      `/webhdfs/v1/?${new URLSearchParams(operation).toString()}`,
      originOf(lab, lab.ports.webhdfs),
    );
    const { status, body } = await signedRequest(lab, url, { method: 'PUT', signal });
    if (status !== 200)
      throw new FarehouseError(`The lab's HDFS refused ${operation.op}: ${body.toString()}`);
  }
}
