-- A gateway's SQLite database at version 1, with made-up data. Every later version must open it: never edit it.
CREATE TABLE migrations (version integer primary key, applied_at bigint not null);
INSERT INTO migrations VALUES (1, 1768046400000);
CREATE TABLE api_keys (id text primary key, hash text not null unique, prefix text not null, name text not null,
      tenant text not null, user_id text, rules text not null, created_at bigint not null, rotated_at bigint,
      revoked_at bigint);
INSERT INTO api_keys VALUES ('key_6b4e421675a3e917', '5007f07abf3489092dc27c5c9fde32ffca328bbd03ad13837fb8e18d6b5e850e', 'llk_fb2793', 'Web app', 'default', null, '{"budget":{"usd":5,"per":"day"}}', 1768046400000, null, null);
CREATE TABLE calls (id text primary key, at bigint not null, key_id text not null, tenant text not null,
      user_id text, feature text, prompt_name text, prompt_version text, model text, provider text,
      input_tokens bigint, output_tokens bigint, cost_nanos bigint, attempts bigint not null,
      latency_ms bigint not null, first_token_ms bigint, cached integer not null, saved_nanos bigint,
      outcome text not null, timeline text, prompt_text text, reply_text text);
INSERT INTO calls VALUES ('call-1', 1768046400000, 'key_6b4e421675a3e917', 'default', 'user-1', 'search', null, null, 'gpt-6-luna', 'openai', 2, 1, 1500, 1, 800, 200, 0, null, 'ok', '[{"atMs":1,"layer":"cache","type":"miss"}]', null, null);
CREATE INDEX calls_by_time on calls (at, id);
CREATE INDEX calls_by_user on calls (tenant, user_id, at) where user_id is not null;
CREATE TABLE rollups (step_ms bigint not null, dimension text not null, at bigint not null, name text not null,
      calls numeric not null, errors numeric not null, cost_nanos numeric not null, unpriced numeric not null,
      input_tokens numeric not null, output_tokens numeric not null, cache_hits numeric not null,
      saved_nanos numeric not null, primary key (step_ms, dimension, at, name))
      without rowid;
INSERT INTO rollups VALUES (60000, 'all', 1768046400000, '', 1, 0, 1500, 0, 2, 1, 0, 0);
INSERT INTO rollups VALUES (60000, 'feature', 1768046400000, 'search', 1, 0, 1500, 0, 2, 1, 0, 0);
INSERT INTO rollups VALUES (60000, 'first-token', 1768046400000, '56', 1, 0, 1500, 0, 2, 1, 0, 0);
INSERT INTO rollups VALUES (60000, 'key', 1768046400000, 'key_6b4e421675a3e917', 1, 0, 1500, 0, 2, 1, 0, 0);
INSERT INTO rollups VALUES (60000, 'latency', 1768046400000, '71', 1, 0, 1500, 0, 2, 1, 0, 0);
INSERT INTO rollups VALUES (60000, 'model', 1768046400000, 'gpt-6-luna', 1, 0, 1500, 0, 2, 1, 0, 0);
INSERT INTO rollups VALUES (3600000, 'all', 1768046400000, '', 1, 0, 1500, 0, 2, 1, 0, 0);
INSERT INTO rollups VALUES (3600000, 'feature', 1768046400000, 'search', 1, 0, 1500, 0, 2, 1, 0, 0);
INSERT INTO rollups VALUES (3600000, 'first-token', 1768046400000, '56', 1, 0, 1500, 0, 2, 1, 0, 0);
INSERT INTO rollups VALUES (3600000, 'key', 1768046400000, 'key_6b4e421675a3e917', 1, 0, 1500, 0, 2, 1, 0, 0);
INSERT INTO rollups VALUES (3600000, 'latency', 1768046400000, '71', 1, 0, 1500, 0, 2, 1, 0, 0);
INSERT INTO rollups VALUES (3600000, 'model', 1768046400000, 'gpt-6-luna', 1, 0, 1500, 0, 2, 1, 0, 0);
INSERT INTO rollups VALUES (86400000, 'all', 1768003200000, '', 1, 0, 1500, 0, 2, 1, 0, 0);
INSERT INTO rollups VALUES (86400000, 'feature', 1768003200000, 'search', 1, 0, 1500, 0, 2, 1, 0, 0);
INSERT INTO rollups VALUES (86400000, 'first-token', 1768003200000, '56', 1, 0, 1500, 0, 2, 1, 0, 0);
INSERT INTO rollups VALUES (86400000, 'key', 1768003200000, 'key_6b4e421675a3e917', 1, 0, 1500, 0, 2, 1, 0, 0);
INSERT INTO rollups VALUES (86400000, 'latency', 1768003200000, '71', 1, 0, 1500, 0, 2, 1, 0, 0);
INSERT INTO rollups VALUES (86400000, 'model', 1768003200000, 'gpt-6-luna', 1, 0, 1500, 0, 2, 1, 0, 0);
CREATE TABLE consents (tenant text not null, user_id text not null, granted integer not null,
      at bigint not null, primary key (tenant, user_id));
INSERT INTO consents VALUES ('default', 'user-1', 1, 1768046400000);
CREATE TABLE settings (name text primary key, value text not null);
CREATE TABLE flags (name text not null, flag text not null, value text not null, primary key (name, flag));
INSERT INTO flags VALUES ('"switch"', '"all"', '"off"');
CREATE TABLE budget_spend (counter text not null, resets_at bigint not null, spent_nanos numeric not null,
      primary key (resets_at, counter));
INSERT INTO budget_spend VALUES ('91c9f6de876a05f6e6639d447726291efb53694e4ba3f0d09482b5c85d4bb94d', 1768089600000, 1500);
CREATE TABLE audit (sequence integer primary key, at bigint not null,
      record text not null);
INSERT INTO audit VALUES (1, 1768046400000, '{"action":"key-created"}');
CREATE TRIGGER audit_no_update before update on audit begin select raise(abort, 'The audit table is append-only.'); end;
CREATE TRIGGER audit_no_delete before delete on audit begin select raise(abort, 'The audit table is append-only.'); end;
