namespace Fleet.Core;

/// <summary>A fault in what a user gave us. The message names the file, the line or key, and the fix; it is shown with no stack trace.</summary>
internal sealed class BadInputException(string message, Exception? cause = null) : Exception(message, cause);
