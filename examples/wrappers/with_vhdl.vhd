-- A VHDL design around a compressor that was exported with --format z --flush, for bench.v.

library ieee;
use ieee.std_logic_1164.all;

entity top is
    port (
        clk, rst                    : in  std_logic;
        in_data                     : in  std_logic_vector(7 downto 0);
        in_valid, in_last, in_flush : in  std_logic;
        in_ready                    : out std_logic;
        out_data                    : out std_logic_vector(63 downto 0);
        out_keep                    : out std_logic_vector(7 downto 0);
        out_valid, out_last         : out std_logic;
        out_ready                   : in  std_logic
    );
end entity;

architecture example of top is
begin
    out_data(63 downto 16) <= (others => '0');
    out_keep(7 downto 2) <= (others => '0');
    lzw : entity work.lzwcam_compressor_axis
        port map (
            clk           => clk,
            rst           => rst,
            s_axis_tdata  => in_data,
            s_axis_tkeep  => "1",
            s_axis_tvalid => in_valid,
            s_axis_tready => in_ready,
            s_axis_tlast  => in_last,
            s_axis_tuser  => in_flush,
            m_axis_tdata  => out_data(15 downto 0),
            m_axis_tkeep  => out_keep(1 downto 0),
            m_axis_tvalid => out_valid,
            m_axis_tready => out_ready,
            m_axis_tlast  => out_last
        );
end architecture;
