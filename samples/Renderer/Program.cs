using Akin.Imaging;
using Akin.IO;
using Akin.Samples;

if (args is not [string folder])
{
    Console.Error.WriteLine("Name the folder to fill: dotnet run --project samples/Renderer -- samples");
    return 2;
}

Directory.CreateDirectory(folder);
Save("screen.png", Screen.Draw(changed: false));
Save("screen-changed.png", Screen.Draw(changed: true));
Save("icon.png", Screen.Icon());
Save("checkout.png", Checkout.Draw());
Save("pay.png", Checkout.Button());
Save("parts.png", Parts.Belt());
Save("tray.png", Parts.Tray());
Save("part.png", Parts.Template());

View left = new(StillLife.At(0), Camera.At(0)), right = left with { Camera = Camera.At(Camera.Baseline) };
Save("left.png", left.Render());
Save("right.png", right.Render());
FieldFile.WriteDisparity(Path.Combine(folder, "disparity.png"), left.DisparityTo(right));
File.WriteAllText(Path.Combine(folder, "calib.txt"), Camera.Calibration);

View first = new(StillLife.At(1), Camera.At(-0.6f)), second = new(StillLife.At(1.1f), Camera.At(-0.57f));
Save("frame1.png", first.Render());
Save("frame2.png", second.Render());
FieldFile.WriteFlow(Path.Combine(folder, "flow.png"), first.FlowTo(second));
return 0;

void Save(string name, Picture picture) => PictureFile.Write(Path.Combine(folder, name), picture);
