import asyncio
import sqlite3

import pytest

from crossbuck.files.problems import BadInput
from crossbuck.vital.wire import Ignored
from crossbuck_monitor.fleet import archive as archives
from crossbuck_monitor.fleet import archive_writer
from crossbuck_monitor.fleet.archive import FILE_NAME, Archive, Known
from crossbuck_monitor.fleet.archive_writer import ArchiveWriter
from crossbuck_monitor.fleet.messages import Batch
from crossbuck_monitor.record.event import Event


def batch(after, seqs, record="a"):
    events = [Event(seq=n, at=n, station="s", what="road", state="x" * 80) for n in seqs]
    return Batch(id=1, record=record, after=after, events=events)


def offer(archive, *words, site="mill", **more):
    return archive.commit([], {}, {site: batch(*words, **more)})[site]


def kept(archive, site="mill"):
    return [(each.record, each.event.seq) for each in archive.events(site, 0, 1000)]


def test_a_repeated_or_overlapping_batch_is_stored_once_even_after_a_restart(tmp_path):
    assert offer(Archive(tmp_path), 0, [1, 2]) == 2
    archive = Archive(tmp_path)
    assert [offer(archive, 0, [1, 2]), offer(archive, 1, [2, 3])] == [2, 3]
    assert kept(archive) == [("a", 1), ("a", 2), ("a", 3)]


def test_a_batch_that_would_leave_a_hole_is_answered_with_where_to_start(tmp_path):
    archive = Archive(tmp_path)
    offer(archive, 0, [1])
    assert offer(archive, 5, [6]) == 1
    assert kept(archive) == [("a", 1)]


def test_events_that_the_site_had_dropped_are_counted(tmp_path):
    archive = Archive(tmp_path)
    assert offer(archive, 0, [8, 9]) == 9
    assert archive.tally("mill") == {"kept": 2, "missed": 7}


def test_a_new_record_numbers_its_events_afresh(tmp_path):
    archive = Archive(tmp_path)
    offer(archive, 0, [1, 2])
    assert offer(archive, 0, [1], record="b") == 1
    assert kept(archive) == [("a", 1), ("a", 2), ("b", 1)]


def test_a_flood_pushes_out_only_its_own_sites_oldest_events(tmp_path):
    archive = Archive(tmp_path, keep=2)
    offer(archive, 0, [1], site="quay")
    offer(archive, 0, range(1, 51))
    assert offer(archive, 0, [1, 2]) == 50
    assert kept(archive) == [("a", 49), ("a", 50)]
    assert kept(archive, "quay") == [("a", 1)]


def test_only_a_sites_latest_records_are_remembered(tmp_path, monkeypatch):
    monkeypatch.setattr(archives, "RECORDS_REMEMBERED", 2)
    archive = Archive(tmp_path)
    for record in "abc":
        offer(archive, 0, [1], record=record)
    assert [offer(archive, 0, [], record=record) for record in "abc"] == [0, 1, 1]


def test_a_forgotten_site_leaves_the_list_and_keeps_its_events(tmp_path):
    Archive(tmp_path).commit([Known("mill", "", 1)], {}, {"mill": batch(0, [1])})
    Archive(tmp_path).forget("mill")
    assert Archive(tmp_path).known == []
    assert kept(Archive(tmp_path)) == [("a", 1)]


def test_a_newer_or_damaged_file_is_refused_and_left_alone(tmp_path):
    path = tmp_path / FILE_NAME
    sqlite3.connect(path).execute("PRAGMA user_version = 2").connection.close()
    with pytest.raises(BadInput, match="newer release"):
        Archive(tmp_path)
    path.write_bytes(b"rubbish" * 100)
    with pytest.raises(BadInput, match="not a database"):
        Archive(tmp_path)
    assert path.read_bytes() == b"rubbish" * 100


def test_a_full_disk_gives_no_receipt_until_the_events_are_committed(tmp_path):
    archive, receipts = Archive(tmp_path), []
    writer = ArchiveWriter(archive, lambda site, _: receipts.append(len(kept(Archive(tmp_path)))))

    async def offer_until(pages, condition):
        await writer.ask(lambda archive: archive._db.execute(f"PRAGMA max_page_count = {pages}"))
        writer.note_batch("mill", batch(0, range(1, 101)))
        while not condition():  # noqa: ASYNC110
            await asyncio.sleep(0.01)

    async def main():
        running = asyncio.create_task(writer.run())
        await offer_until(1, lambda: writer.trouble)
        assert "disk is full" in writer.trouble
        assert receipts == []
        await offer_until(1000, lambda: receipts)
        running.cancel()

    asyncio.run(main())
    assert (receipts, writer.trouble) == ([100], None)


def test_batches_do_not_pile_up_behind_a_slow_disk(tmp_path):
    writer = ArchiveWriter(Archive(tmp_path), print)
    for n in range(archive_writer.MOST_WAITING):
        writer.note_batch(f"site-{n}", batch(0, []))
    with pytest.raises(Ignored, match="busy"):
        writer.note_batch("mill", batch(0, []))
