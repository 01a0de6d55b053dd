using System.IO.Hashing;

namespace Fleet.Markets.Files;

/// <summary>Unpacked bytes, charged to a budget. At their end <paramref name="isWhole"/> judges their length and CRC-32, which .NET does not.</summary>
internal sealed class UnpackedStream(InputFile archive, Stream inner, UnpackingBudget.Account account, Func<long, uint, bool> isWhole) : Stream
{
    public const string Damaged = "the archive is damaged or cut short. Download or copy it again.";

    private readonly Crc32 _crc = new();
    private long _position;
    private bool _ended;

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position { get => _position; set => throw new NotSupportedException(); }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override int Read(Span<byte> buffer)
    {
        if (_ended || buffer.IsEmpty)
        {
            return 0;
        }

        try
        {
            int count = inner.Read(buffer);
            _crc.Append(buffer[..count]);
            account.Reach(_position += count);
            _ended = count == 0;
            return !_ended || isWhole(_position, _crc.GetCurrentHashAsUInt32()) ? count : throw archive.Error(Damaged);
        }
        catch (Exception error) when (error is InvalidDataException or IOException)
        {
            throw archive.Error(Damaged, error);
        }
    }

    public override void Flush()
    {
    }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            inner.Dispose();
        }

        base.Dispose(disposing);
    }
}
