import type { EntityManager } from "@mikro-orm/postgresql";
import { createParameterDecorator, type AuthChecker } from "type-graphql";
import { unauthenticated, type Context } from "../shared/context.js";
import { Account } from "./account.entity.js";
import { digest } from "./secrets.js";

const CREDENTIAL = /^bearer +((fcs|fck)_[\w-]{43})$/i;
const BY_SESSION =
  "select a.* from session s join account a on a.id = s.account_id where s.secret_hash = ? and s.expires_at > now()";
const BY_API_KEY = "select a.* from api_key k join account a on a.id = k.account_id where k.secret_hash = ?";

/** Whoever sent a request. The token is looked up once, and only if something asks. */
export class Caller {
  private lookup: Promise<{ id: string } | undefined> | undefined;
  private readonly credential: RegExpExecArray | null;

  constructor(
    private readonly em: EntityManager,
    authorization: string | undefined,
    readonly address: string,
  ) {
    this.credential = CREDENTIAL.exec(authorization ?? "");
  }

  get secretHash(): string {
    return digest(this.credential?.[1] ?? "");
  }

  /** Nothing for a caller with no token, or with one that is unknown, expired or revoked. */
  async accountId(): Promise<string | undefined> {
    return (await this.row())?.id;
  }

  /** The caller's account, as an entity of that EntityManager. */
  async account(em: EntityManager): Promise<Account> {
    const row = await this.row();
    if (!row) throw unauthenticated();
    return em.map(Account, row);
  }

  private row(): Promise<{ id: string } | undefined> {
    if (!this.credential) return Promise.resolve(undefined);
    const sql = this.credential[2] === "fcs" ? BY_SESSION : BY_API_KEY;
    return (this.lookup ??= this.em.execute<{ id: string }>(sql, [this.secretHash], "get"));
  }
}

/** What `@Authorized()` means: any valid token. */
export const authChecker: AuthChecker<Context> = async ({ context }) => {
  if ((await context.caller.accountId()) === undefined) throw unauthenticated();
  return true;
};

/** The caller's account, for a resolver that has `@Authorized()`. */
export function Me(): ParameterDecorator {
  return createParameterDecorator<Context>(({ context }) =>
    context.caller.account(context.em),
  ) as ParameterDecorator;
}
