using System.Runtime.InteropServices;

namespace Fleet.Core;

/// <summary>Something whose running state can be stored and brought back exactly.</summary>
internal interface IStateful
{
    /// <summary>Passes every field of the state to the codec. The order is a stored format: it cannot change without a new version.</summary>
    void Sync(StateCodec codec);
}

/// <summary>Writes state or reads it back. One method serves both ways, so the two cannot drift apart. Numbers are little-endian.</summary>
internal sealed class StateCodec
{
    private readonly MemoryStream _stream;

    private StateCodec(MemoryStream stream, bool isReading)
    {
        if (!BitConverter.IsLittleEndian)
        {
            throw new PlatformNotSupportedException("Stored state is little-endian.");
        }

        _stream = stream;
        IsReading = isReading;
    }

    public bool IsReading { get; }

    public static byte[] Save(IStateful source)
    {
        using MemoryStream stream = new();
        source.Sync(new StateCodec(stream, isReading: false));
        return stream.ToArray();
    }

    public static T Load<T>(T target, byte[] saved)
        where T : IStateful
    {
        using MemoryStream stream = new(saved, writable: false);
        target.Sync(new StateCodec(stream, isReading: true));
        return stream.Position == stream.Length ? target : throw Damaged();
    }

    public void Sync<T>(ref T value)
        where T : unmanaged => Sync(new Span<T>(ref value));

    /// <summary>For an array whose length the reader already knows.</summary>
    public void Sync<T>(Span<T> values)
        where T : unmanaged
    {
        Span<byte> bytes = MemoryMarshal.AsBytes(values);
        if (!IsReading)
        {
            _stream.Write(bytes);
        }
        else if (_stream.Read(bytes) != bytes.Length)
        {
            throw Damaged();
        }
    }

    /// <summary>For an array whose length is part of the state.</summary>
    public void SyncResizing<T>(ref T[] values)
        where T : unmanaged
    {
        int length = values.Length;
        Sync(ref length);
        if (IsReading)
        {
            values = length >= 0 && length <= _stream.Length - _stream.Position ? new T[length] : throw Damaged();
        }

        Sync(values.AsSpan());
    }

    private static InvalidDataException Damaged() => new("The stored state is damaged, or belongs to other settings.");
}
