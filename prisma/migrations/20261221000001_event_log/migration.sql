-- Runs as part of COMMIT. The lock is released only once the commit is visible, so positions
-- follow commit order without gaps, and a client that stalls before COMMIT never holds it.
CREATE FUNCTION append_events() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    PERFORM pg_advisory_xact_lock(7884, 1);
    INSERT INTO "Event" ("position", "topics", "change")
    SELECT (SELECT coalesce(max("position"), 0) FROM "Event") + item.number,
           ARRAY(SELECT jsonb_array_elements_text(item.event -> 'topics')),
           item.event -> 'change'
    FROM jsonb_array_elements(NEW."events") WITH ORDINALITY AS item(event, number);
    DELETE FROM "EventOutbox" WHERE "id" = NEW."id";
    RETURN NULL;
END $$;

CREATE CONSTRAINT TRIGGER append_events AFTER INSERT ON "EventOutbox"
    DEFERRABLE INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION append_events();

-- Its rows never outlive their transaction.
ALTER TABLE "EventOutbox" SET UNLOGGED;

CREATE SEQUENCE snowflake;

-- Opens a write: takes its locks, then returns the log's head, the first of 4096 reserved
-- snowflakes and the time in microseconds. Ids rise across all nodes, whatever their clocks say.
CREATE FUNCTION begin_write(locks text[], OUT head bigint, OUT first_id bigint, OUT now_us bigint)
LANGUAGE plpgsql AS $$
DECLARE
    lock_key bigint;
BEGIN
    -- One order for everyone rules out deadlocks between these locks.
    FOR lock_key IN SELECT DISTINCT hashtextextended(name, 0) FROM unnest(locks) name ORDER BY 1 LOOP
        PERFORM pg_advisory_xact_lock(lock_key);
    END LOOP;

    now_us := extract(epoch FROM clock_timestamp()) * 1000000;

    -- Rolling this block back frees its lock at once; setval is not rolled back.
    BEGIN
        PERFORM pg_advisory_xact_lock(7884, 2);
        first_id := greatest(nextval('snowflake'), ((now_us / 1000 - 1420070400000) << 22) + 1);
        PERFORM setval('snowflake', first_id + 4095);
        RAISE SQLSTATE 'TU000';
    EXCEPTION WHEN SQLSTATE 'TU000' THEN
        NULL;
    END;

    SELECT coalesce(max("position"), 0) INTO head FROM "Event";
END $$;
